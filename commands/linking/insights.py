from attestary.commands.ports.work import Work
from attestary.domain.linking.insights import Action, Detail, DocsVisit
from attestary.domain.log.header import SYSTEM_TRAIL


def note_docs_use(work: Work, visitor: str, action: Action, path: str, detail: Detail) -> None:
    work.load(DocsVisit, SYSTEM_TRAIL, visitor).note(action, path, detail)
