"""Any event in words. One that no area words for itself is told by its own `TEXT`."""

from attestary.domain.log.read_model import Entry
from attestary.domain.log.sentences import sentence
from attestary.projections.history.names import Names
from attestary.projections.history.wording.cases import case_words, withheld_case_words
from attestary.projections.history.wording.documents import document_words
from attestary.projections.history.wording.others import other_words
from attestary.projections.history.wording.reviews import review_words, withheld_review_words
from attestary.projections.history.wording.words import Words
from attestary.projections.history.wording.workspaces import custody_words, workspace_words

_WHOLE = case_words, review_words, document_words, workspace_words, custody_words, other_words
_WITHHELD = withheld_case_words, withheld_review_words


def event_words(entry: Entry, names: Names) -> Words:
    header, event = entry
    if event is None:
        return Words(f"Made a change that has since been erased ({header.type.replace('.', ' ').replace('_', ' ')})")
    if not names.sight.may_read(header.trail):
        return Words("Did something in a document that you may not read")
    for teller in _WHOLE if names.sight.shows(header) else _WITHHELD:
        if words := teller(event, names):
            return words
    return Words(sentence(event, names.person))
