"""Negotiating in Word."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from attestary.api.documents.wire import Suggestion, suggestion_response
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content
from attestary.api.proofs.wire import ProofReference, file_response, reference
from attestary.commands.negotiation import numbers, receiving, sending
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.manuscripts import MAX_MANUSCRIPT_BYTES
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import plain_name
from attestary.projections.negotiation.exchanges import readable_exchanges

EXCHANGING = Limit("word", 120, 60)
RETURNED_FILE = BodyLimit(MAX_MANUSCRIPT_BYTES + MEGABYTE, "The file is over the limit of 25 MB.")

route = Routes(DOCUMENTS, "Word")


class SendRequest(Struct, rename="camel"):
    track: bool = True
    comments: bool = True
    from_version: Annotated[int, Meta(ge=1)] | None = None
    to_version: Annotated[int, Meta(ge=1)] | None = None

    @property
    def options(self) -> sending.SendOptions:
        if self.from_version and self.to_version:
            return sending.SendOptions(comments=False, versions=(self.from_version, self.to_version))
        if self.from_version or self.to_version:
            raise Invalid("invalid_request", "A redline needs both `fromVersion` and `toVersion`.")
        return sending.SendOptions(track=self.track, comments=self.comments)


class ReturnedFile(Struct):
    file: Upload


class WordReceipt(Struct):
    suggestions: list[Suggestion]
    clashes: list[int]  # The suggestions whose text was changed here meanwhile.
    comments: list[int]
    accepted: list[int]  # Suggestions that were sent, by the other side's verdict.
    rejected: list[int]
    warnings: list[str]
    proof: ProofReference


class WordExchange(Struct, rename="camel"):
    direction: Literal["import", "send", "receive"]
    filename: str
    sha256: str
    proof_id: int
    time: str
    actor: str
    change: str
    warnings: list[str]


class WordExchanges(Struct):
    exchanges: list[WordExchange]


class ShownNumber(Struct):
    position: int
    label: str


class WordNumbers(Struct, rename="camel"):
    revision: int
    clauses: list[ShownNumber]
    note_marks: list[ShownNumber]


@route("POST /docs/{id}/word/send", allow=account_holder, limit=EXCHANGING)
def send_word_file(call: Call, doc_id: str, body: SendRequest) -> Content:
    """The base, patched to say what the document says. `Attestary-Warnings` counts what it could not hold."""

    def reply(sent: sending.SentFile) -> Content:
        call.headers["attestary-warnings"] = str(len(sent.warnings))
        return file_response(call, sent.file)

    options = body.options
    return call.run(lambda context: sending.send_word_file(context, doc_id, options, ports=_ports(call)), reply=reply)


@route("POST /docs/{id}/word/receive", allow=account_holder, limit=EXCHANGING, body_limit=RETURNED_FILE)
def receive_word_file(call: Call, doc_id: str, form: ReturnedFile) -> WordReceipt:
    """Each change in the file becomes a suggestion, `untracked` if it was silent. One undo takes it all back."""
    filename = plain_name(form.file.filename, None)
    return call.run(
        lambda context: receiving.receive_word_file(
            context, doc_id, filename=filename, data=form.file.data, ports=_ports(call)
        ),
        reply=_receipt_response,
    )


@route("GET /docs/{id}/word", allow=account_holder)
def list_word_exchanges(reader: Reader, caller: Caller, doc_id: str) -> WordExchanges:
    """Newest first. Each one's file is at /docs/{id}/proofs/{proofId}/file."""
    return WordExchanges(
        [
            WordExchange(
                direction=row.exchange.direction,
                filename=row.exchange.filename,
                sha256=row.exchange.sha256,
                proof_id=row.exchange.proof_id,
                time=row.time,
                actor=row.actor,
                change=row.change,
                warnings=row.exchange.warnings,
            )
            for row in readable_exchanges(reader, caller, doc_id)
        ]
    )


@route("GET /docs/{id}/word/numbers", allow=account_holder, limit=EXCHANGING)
def get_word_numbers(call: Call, doc_id: str) -> WordNumbers:
    """The clause numbers and note marks of the present text, at UTF-16 positions."""
    return call.run(
        lambda context: numbers.present_numbers(context, doc_id, ports=_ports(call)),
        reply=lambda found: WordNumbers(
            revision=found.revision,
            clauses=[ShownNumber(position=one.position, label=one.label) for one in found.clauses],
            note_marks=[ShownNumber(position=one.position, label=one.label) for one in found.note_marks],
        ),
    )


def _ports(call: Call) -> sending.WordPorts:
    services = call.services
    return sending.WordPorts(open_word_file=services.open_word_file, converter=services.converter, files=services.files)


def _receipt_response(receipt: receiving.Receipt) -> WordReceipt:
    return WordReceipt(
        suggestions=[suggestion_response(one) for one in receipt.suggestions],
        clashes=receipt.clashes,
        comments=receipt.comments,
        accepted=receipt.accepted,
        rejected=receipt.rejected,
        warnings=receipt.warnings,
        proof=reference(receipt.proof),
    )
