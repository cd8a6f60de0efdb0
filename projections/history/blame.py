"""Who wrote each range of a document."""

from functools import cache
from itertools import groupby

from msgspec import Struct, field

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.authorship import Authorship
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.loading import edits_between
from attestary.domain.documents.suggestions import SuggestionMade, SuggestionResolved
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import require_document
from attestary.projections.history.names import Names
from attestary.projections.trails.visibility import Sight


class WrittenRange(Struct, rename="camel", omit_defaults=True):
    start: int = field(name="from")
    end: int = field(name="to")
    actor: str
    actor_name: str
    time: str
    change: str
    suggested_by: str | None = None  # The actor whose suggestion it was, where `actor` only accepted it.
    suggested_by_name: str | None = None


class Blame(Struct):
    ranges: list[WrittenRange]
    revision: int


def blame(reader: Reader, caller: Caller, doc_id: str) -> Blame:
    """The ranges cover the text, in order. A newline belongs to whoever began the paragraph after it."""
    require_document(reader, caller, doc_id, hidden=True)
    body, authorship = body_of(reader, doc_id), Authorship()
    headers: dict[int, Header] = {}
    accepted: set[int] = set()
    for page in edits_between(reader, Content.stream(doc_id), 0, body.revision):
        for edit in page:
            authorship.add(edit)
            headers[edit.header.version] = edit.header
            if edit.cause == "suggestion":
                accepted.add(edit.header.version)

    names = Names(reader, Sight(reader, caller), doc_id)
    suggestions = cache(lambda change: _suggestions_accepted(reader, change))
    flow, ranges, end = body.flow, [], 0
    for revision, tokens in groupby(authorship.revisions(body.layout)):
        start, end = end, end + len(list(tokens))
        low, high = max(0, flow.offset_at(start)), flow.offset_at(end)
        if high > low:
            header, words = headers[revision], flow.text_of(start, end).strip()
            offers = suggestions(header.change) if revision in accepted else []
            author = next((one.header.actor for one in offers if words in (one.proposal.proposed or "")), None)
            ranges.append(
                WrittenRange(
                    start=low,
                    end=high,
                    actor=header.actor,
                    actor_name=names.actor(header.actor),
                    time=header.time,
                    change=header.change,
                    suggested_by=author,
                    suggested_by_name=author and names.actor(author),
                )
            )
    return Blame(ranges, body.revision)


def _suggestions_accepted(reader: Reader, change: str) -> list[SuggestionMade]:
    streams = [header.stream for header, event in reader.entries_of(change) if isinstance(event, SuggestionResolved)]
    firsts = (reader.stream_entries(stream, 0, 1)[0].event for stream in streams)
    return [made for made in firsts if isinstance(made, SuggestionMade)]
