from attestary.commands.documents.access import document_as
from attestary.commands.ports.trails import UndoRights
from attestary.commands.ports.work import Work
from attestary.domain.log.event import Event
from attestary.domain.proofs.artifact import Artifact
from attestary.domain.proofs.reports import Report


def _artifact(work: Work, event: Event) -> None:
    document_as(work, event.header.trail, "editor")


def _report(work: Work, event: Event) -> None:
    """Its changes touch only the system trail, which only an operator can name."""
    work.caller.require_person()


UNDO_RIGHTS: UndoRights = {Artifact: _artifact, Report: _report}
