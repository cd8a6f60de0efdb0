from contextlib import suppress

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Conflict
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifacts import document_artifacts
from attestary.projections.proofs.attested import intact_proof
from attestary.projections.proofs.proofs import ProofRow

MOST_RANGES = 200


class AiRange(Struct):
    id: int
    kind: str
    start: int
    end: int
    located: bool  # The model's words stand there now.
    ts: int
    provider: str
    model: str


def ai_ranges(reader: Reader, caller: Caller, doc_id: str) -> list[AiRange]:
    """Where a model's words stand in the text now. If they are not there: the selection that was sent, or 0 to 0."""
    rows = [one.proof for one in document_artifacts(reader, caller, doc_id)]
    written = [row for row in rows if row.is_ai and row.action != "ai:detectFields"]
    text = body_of(reader, doc_id).text
    return [_range_of(reader, row, text) for row in written[:MOST_RANGES]]


def _range_of(reader: Reader, row: ProofRow, text: str) -> AiRange:
    start, end = (row.facts.get("selection", {}).get(edge, 0) for edge in ("start", "end"))
    places = []
    with suppress(Conflict):
        lines = intact_proof(reader, row).deed.output["text"].strip().splitlines()
        words = "\n".join(filter(str.strip, lines))  # A document's text has no blank lines between paragraphs.
        places = [at for at in (text.find(words, start), text.rfind(words, 0, start + len(words))) if at >= 0]
    if places:
        start = utf16_length(text[: min(places, key=lambda at: abs(at - start))])
        end = start + utf16_length(words)
    return AiRange(
        id=row.id,
        kind=row.action,
        start=start,
        end=end,
        located=bool(places),
        ts=unix_milliseconds(row.time),
        provider=row.provider,
        model=row.model,
    )
