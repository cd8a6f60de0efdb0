"""Takes in a Word file that comes back. The text does not change: all that differs waits for a person."""

import time
from typing import NamedTuple

from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.documents.access import content_as
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.reading import intact_bytes
from attestary.commands.negotiation.incoming import Offer, Recorder
from attestary.commands.negotiation.patching import all_accepted, as_it_stands, both_sides
from attestary.commands.negotiation.returned import Findings, Returned
from attestary.commands.negotiation.returned_comments import comments_in, set_resolved
from attestary.commands.negotiation.sending import WordPorts
from attestary.commands.ports.word_files import WordFile
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.items import Outsider
from attestary.domain.documents.suggestions import Suggestion, SuggestionMade
from attestary.domain.errors import Conflict
from attestary.domain.hashes import digest
from attestary.domain.negotiation.editor import EditorText
from attestary.domain.negotiation.exchanges import (
    Exchange,
    Exchanged,
    TiedFile,
    WordExchange,
    label_of,
    suggestion_in,
)
from attestary.domain.negotiation.references import known_forms
from attestary.domain.negotiation.text import Text
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.domain.times import milliseconds_since
from attestary.projections.documents.access import require_document
from attestary.projections.documents.suggestions import (
    PlacedSuggestion,
    SuggestionRow,
    changed_suggestion,
    pending_suggestions,
)
from attestary.projections.negotiation.exchanges import ExchangeRow, base_among, exchanges_of
from attestary.projections.proofs.proofs import ProofRow

MOST_CANDIDATES = 4
LEAST_SHARED = 0.2
ACCEPTED_THERE = "The other side accepted this."


class Receipt(NamedTuple):
    proof: ProofRow
    suggestions: list[PlacedSuggestion]
    clashes: list[int]  # Of these, the ones whose text was changed here meanwhile.
    comments: list[int]
    accepted: list[int]
    rejected: list[int]
    warnings: list[str]


class _Recorded(NamedTuple):
    labels: dict[str, str]  # Of each offer's suggestion, by the offer's label.
    made: list[int]
    clashes: list[int]


def receive_word_file(context: Context, doc_id: str, *, filename: str, data: bytes, ports: WordPorts) -> Receipt:
    started, reader = time.perf_counter(), context.reader
    require_document(reader, context.caller, doc_id, "editor", hidden=True)
    file, exchanges = ports.open_word_file(data), exchanges_of(reader, doc_id)
    sent, sent_file = _what_it_answers(file, doc_id, exchanges, ports)
    body = body_of(reader, doc_id, sent.revision)
    editor = EditorText(body.flow, has_notes=sent.has_notes)
    returned = Returned(file, sent_file, editor, sender=Outsider(f"Unknown, in “{filename}”", None))
    findings, references = returned.read(), sent.references
    if any(line.fields for line in file.view(as_it_stands).lines):
        shown = file.view(all_accepted, numbered=True)
        references = known_forms(shown, file.bookmarked(shown)) | references
    known, remarks, resolved = comments_in(file, sent_file, sent, returned)
    base_data, labels = file.save()

    with ports.files.staged(data) as source, ports.files.staged(base_data) as base_file:

        def step(work: Work) -> Receipt:
            work.lock(doc_id)
            if [row.change for row in exchanges_of(work, doc_id)] != [row.change for row in exchanges]:
                raise Conflict(
                    "exchange_meanwhile", "Another file was sent or received meanwhile. Send this one again."
                )
            recorder = Recorder(work, doc_id, body, editor)
            numbers, made, clashes = _record_offers(work, doc_id, findings.offers, recorder)
            still_offered = {suggestion_in(label) for label in numbers.values()}
            accepted, rejected = _carry_verdicts_over(work, doc_id, findings, but_for=still_offered)
            comments = recorder.record_remarks(remarks, known)
            for number, is_resolved in resolved.items():
                set_resolved(work, doc_id, number, is_resolved)
            for kept in source, base_file:
                keep_file(work, doc_id, kept)
            record = ProofRecord(
                action="receive:docx",
                input={"filename": filename, "bytes": len(data), "revision": sent.revision},
                output={"suggestions": made, "accepted": accepted, "rejected": rejected, "warnings": findings.warnings},
                input_sha256=source.sha256,
                output_sha256=digest(base_data),
                elapsed_ms=milliseconds_since(started),
                file=ProvenFile(id=source.id, name=filename, sha256=source.sha256, size=source.size),
            )
            proof = record_proof(work, doc_id, record)
            base = replace(
                sent,
                file_id=base_file.id,
                labels=[numbers.get(label, label) if label else label for label in labels],
                comments=comments,
                references=references,
                is_returned=True,
            )
            exchange = Exchange(
                direction="receive",
                filename=filename,
                sha256=source.sha256,
                proof_id=proof.id,
                base=base,
                warnings=findings.warnings,
            )
            work.load(WordExchange, doc_id, str(proof.id)).record(Exchanged(exchange))
            return Receipt(
                proof=proof,
                suggestions=[changed_suggestion(work, doc_id, number) for number in made],
                clashes=clashes,
                comments=sorted(set(comments.values()) - set(known.values())),
                accepted=accepted,
                rejected=rejected,
                warnings=findings.warnings,
            )

        return context.commit_planned(step)


def _record_offers(work: Work, doc_id: str, offers: list[Offer], recorder: Recorder) -> _Recorded:
    recorded = _Recorded(labels={}, made=[], clashes=[])
    places = content_as(work, doc_id, "editor").body().places if offers else None
    waiting = {_identity(row): row.id for row in pending_suggestions(work, doc_id)}
    for offer in offers:
        suggestion = recorder.suggestion_of(offer)
        if (number := waiting.get(_identity(suggestion))) is None:
            is_clash = bool(places and suggestion.anchor and not places.intact(suggestion.anchor))
            if is_clash:
                suggestion.comment = f"This text was changed here meanwhile. {suggestion.comment or ''}".strip()
            number = recorder.record(suggestion)
            recorded.made.append(number)
            if is_clash:
                recorded.clashes.append(number)
        recorded.labels[offer.label] = label_of(number)
    return recorded


def _what_it_answers(
    file: WordFile, doc_id: str, exchanges: list[ExchangeRow], ports: WordPorts
) -> tuple[TiedFile, WordFile]:
    """Of the files that were sent from today's base, the one that it is most like. With none, the base itself."""
    if (base := base_among(exchanges)) is None:
        raise Conflict("nothing_sent", "No Word file was imported or sent, so there is none to compare this one with.")
    sent = (row.exchange for row in exchanges if row.exchange.patched == base.file_id)
    unlike: dict[str, TiedFile] = {}
    for exchange in sent:
        if exchange.file:
            unlike.setdefault(exchange.sha256, exchange.file)
    theirs = _phrases(file.view(both_sides))

    def opened(tied: TiedFile) -> tuple[TiedFile, WordFile]:
        return tied, ports.open_word_file(intact_bytes(ports.files, doc_id, tied.file_id), tied.labels)

    def unshared_phrases(candidate: tuple[TiedFile, WordFile]) -> int:
        _, sent_file = candidate
        return len(_phrases(sent_file.view(both_sides)) ^ theirs)

    candidates = [*unlike.values()][:MOST_CANDIDATES] or [base]
    tied, sent_file = min(map(opened, candidates), key=unshared_phrases)
    ours = _phrases(sent_file.view(both_sides))
    if len(ours & theirs) < LEAST_SHARED * max(1, min(len(ours), len(theirs))) and len(theirs) > 20:
        raise Conflict(
            "not_this_document", "This file shares almost no text with those that were sent. Is it the right one?"
        )
    return tied, sent_file


def _phrases(view: Text) -> set[str]:
    """With its tracked changes, which tell a redline from the clean copy of the same text."""
    phrases = {phrase for line in view.lines for phrase in line.text.replace(",", ".").split(".") if phrase}
    return phrases | {
        f"{piece.kind} by {piece.author}: {word}" for piece in view.revised for word in piece.text.split()
    }


def _carry_verdicts_over(
    work: Work, doc_id: str, findings: Findings, *, but_for: set[int | None]
) -> tuple[list[int], list[int]]:
    """What they accepted still waits for a person here, since it would change the text."""
    accepted, rejected = list[int](), list[int]()
    for number in dict.fromkeys(findings.accepted + findings.rejected):
        suggestion = work.load(Suggestion, doc_id, str(number))
        if not suggestion.exists or suggestion.status != "pending" or number in but_for:
            continue
        if number in findings.accepted:
            suggestion.explain(
                f"{(suggestion.comment or '').removesuffix(ACCEPTED_THERE).strip()} {ACCEPTED_THERE}".strip()
            )
            accepted.append(number)
        else:
            suggestion.resolve("rejected", work.caller.account_id)
            rejected.append(number)
    return accepted, rejected


def _identity(suggestion: SuggestionRow | SuggestionMade) -> object:
    """A change that comes back again, while its suggestion still waits, is that suggestion."""
    proposal, anchor = suggestion.proposal, suggestion.anchor
    if proposal.original == proposal.proposed:  # Only its comment says what changed.
        return proposal.original, suggestion.comment
    return proposal.original, proposal.proposed, anchor and (tuple(anchor.runs), anchor.left)
