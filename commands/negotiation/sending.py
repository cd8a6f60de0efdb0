"""Sends a document as a Word file, by patching its base."""

import time
from contextlib import ExitStack
from typing import NamedTuple

from msgspec.structs import replace

from attestary.commands.context import Context
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.reading import intact_bytes
from attestary.commands.negotiation.attribution import Edits
from attestary.commands.negotiation.outgoing import Outgoing
from attestary.commands.negotiation.outgoing_comments import put_comments_in
from attestary.commands.negotiation.patching import NOBODY, PATCH, Attribution, accept_patch, as_it_stands, patch
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.files import Files
from attestary.commands.ports.word_files import OpenWordFile, Stamp
from attestary.commands.ports.work import Work
from attestary.commands.proofs.downloads import FileWithProof
from attestary.commands.proofs.exports import images_in
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.snapshots import flow_in
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.hashes import digest
from attestary.domain.negotiation.comparing import compare
from attestary.domain.negotiation.editor import EditorText
from attestary.domain.negotiation.exchanges import Exchange, Sent, TiedFile, WordExchange
from attestary.domain.proofs.file_names import file_stem, free_name
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.domain.times import milliseconds_since, now_text
from attestary.projections.accounts.accounts import name_of
from attestary.projections.accounts.actors import actor_name
from attestary.projections.documents.access import require_document
from attestary.projections.documents.versions import snapshot_of, version_by_number
from attestary.projections.negotiation.exchanges import base_among, exchanges_of
from attestary.projections.proofs.proofs import proofs_of_file


class WordPorts(NamedTuple):
    open_word_file: OpenWordFile
    converter: Converter
    files: Files


class SendOptions(NamedTuple):
    track: bool = True
    comments: bool = True
    versions: tuple[int, int] | None = None  # For a redline from the first to the second, by their numbers.


class SentFile(NamedTuple):
    file: FileWithProof
    warnings: list[str]


class _Made(NamedTuple):
    data: bytes
    warnings: list[str]
    tied: TiedFile | None = None  # With no file's id yet.
    to_compare: bytes = b""  # The same file before its references were refreshed, and so as the editor has it.


def send_word_file(context: Context, doc_id: str, options: SendOptions, *, ports: WordPorts) -> SentFile:
    started, reader = time.perf_counter(), context.reader
    title = require_document(reader, context.caller, doc_id, "editor", hidden=True).title
    with reader.snapshot():
        body, base = body_of(reader, doc_id), base_among(exchanges_of(reader, doc_id))
    base_data = intact_bytes(ports.files, doc_id, base.file_id) if base else _exported(context, body, title, ports)
    tied = base or _tied_export(body)
    outgoing = Outgoing(ports.open_word_file(base_data, tied.labels), tied)
    if options.versions:
        made = _redline(context, doc_id, outgoing, *options.versions)
    else:
        made = _of_present_text(context, doc_id, outgoing, body, options)

    with ExitStack() as staging:
        needed = [made.data, *([made.to_compare] if made.tied else []), *([] if base else [base_data])]
        staged = {data: staging.enter_context(ports.files.staged(data)) for data in dict.fromkeys(needed)}
        sent: SealedFile = staged[made.data]

        def step(work: Work) -> SentFile:
            work.lock(doc_id)
            name = free_name(file_stem(title), "docx", is_taken=lambda name: bool(proofs_of_file(work, doc_id, name)))
            for file in staged.values():
                keep_file(work, doc_id, file)
            record = ProofRecord(
                action="export:docx",
                input={"revision": body.revision, "base": digest(base_data), **options._asdict()},
                output={"filename": name, "bytes": sent.size, "warnings": made.warnings},
                input_sha256=digest(body.text),
                output_sha256=sent.sha256,
                elapsed_ms=milliseconds_since(started),
                file=ProvenFile(id=sent.id, name=name, sha256=sent.sha256, size=sent.size),
            )
            proof = record_proof(work, doc_id, record)
            exchange = Exchange(
                direction="send",
                filename=name,
                sha256=sent.sha256,
                proof_id=proof.id,
                file=replace(made.tied, file_id=staged[made.to_compare].id) if made.tied else None,
                base=None if base else replace(tied, file_id=staged[base_data].id),
                patched=base.file_id if base else staged[base_data].id,
                warnings=made.warnings,
            )
            work.load(WordExchange, doc_id, str(proof.id)).record(Sent(exchange))
            return SentFile(FileWithProof(proof, made.data), made.warnings)

        return context.commit(step)


def _of_present_text(context: Context, doc_id: str, outgoing: Outgoing, body: Body, options: SendOptions) -> _Made:
    reader, since = context.reader, outgoing.base.revision
    sender = Stamp(actor_name(reader, context.caller.actor), now_text(), PATCH)
    pending = outgoing.settle_suggestions(reader, doc_id, body)
    editor = EditorText(body.flow, has_notes=outgoing.base.has_notes)
    edits = Edits(reader, doc_id, since=since, revision=body.revision, has_notes=outgoing.base.has_notes)
    outgoing.take_edits(editor, edits, sender=sender, track=options.track)
    if options.track:
        outgoing.take_suggestions(reader, pending, editor, body)
    comments = put_comments_in(outgoing, reader, doc_id, editor=editor, body=body, is_wanted=options.comments)
    to_compare, labels = outgoing.save()
    is_refreshed = outgoing.refresh_references(sender, track=options.track)
    tied = replace(outgoing.base, revision=body.revision, labels=labels, comments=comments)
    return _Made(outgoing.save()[0] if is_refreshed else to_compare, outgoing.warnings, tied, to_compare)


def _redline(context: Context, doc_id: str, outgoing: Outgoing, first: int, second: int) -> _Made:
    """Only the difference between the two is tracked, and it has no comments."""
    reader, file = context.reader, outgoing.file
    rows = [version_by_number(reader, doc_id, number) for number in (first, second)]
    old, new = (EditorText(flow_in(snapshot_of(reader, row)), has_notes=outgoing.base.has_notes) for row in rows)
    author = Stamp(name_of(reader, rows[1].created_by), rows[1].created_at, PATCH)
    file.resolve(as_it_stands)
    file.remove_comments([comment.id for comment in file.comments()])
    outgoing.make_it_say(compare(outgoing.view(), old), NOBODY)
    outgoing.accept_ours()
    outgoing.make_it_say(compare(outgoing.view(), new), Attribution(author))
    outgoing.refresh_references(author, track=True)
    return _Made(outgoing.save()[0], outgoing.warnings)


def _tied_export(body: Body) -> TiedFile:
    fixtures = EditorText(body.flow, has_notes=False).unsendable
    return TiedFile(file_id="", revision=body.revision, labels=[], comments={}, is_our_export=True, fixtures=fixtures)


def _exported(context: Context, body: Body, title: str, ports: WordPorts) -> bytes:
    """The base of a document that came from no Word file."""
    rows = images_in(context.reader, context.caller, body.html)
    images = {src: intact_bytes(ports.files, row.doc_id, row.file_id) for src, row in rows.items()}
    file = ports.open_word_file(ports.converter.export_docx(body.html, title, images))
    patch(file, compare(file.view(as_it_stands), EditorText(body.flow, has_notes=False)), NOBODY, formats=frozenset())
    accept_patch(file)
    return file.save()[0]
