"""Runs each conversion in a new process under caps, so that no file can stall or exhaust the server."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Literal

import msgspec

from attestary.commands.ports.conversion import (
    MAX_HTML_CHARACTERS,
    MAX_IMPORT_BYTES,
    NO_IMAGES,
    HtmlLetter,
    Imported,
    Insert,
    Inspection,
    Line,
    Paper,
)
from attestary.domain.cases.flaws import FileFault
from attestary.domain.documents.page_layout import PageLayout
from attestary.domain.errors import Refusal, TooLarge, Unavailable, Unprocessable
from attestary.domain.files.page_text import PageRun
from attestary.infra.conversion import jobs
from attestary.infra.conversion.binding.kinds import kind_of
from attestary.infra.conversion.binding.word_files import word_faults
from attestary.infra.docx.appending import with_lines_appended
from attestary.infra.docx.revisions import accept_all

log = logging.getLogger(__name__)

# The server's secrets are not passed on.
_INHERITED = ("PATH", "HOME", "PYTHONPATH", "LD_LIBRARY_PATH", "FONTCONFIG_FILE", "TESSDATA_PREFIX")
_INSPECTION_WAIT, _INSPECTION_SECONDS = 10, 30
_RECOMPRESSING = 4  # Times the usual time, as every picture is decoded and encoded again.
_MEMORY_FAULTS = ("memory allocation", "MemoryError", "bad_alloc", "annot allocate memory")


class ProcessConverter:
    def __init__(
        self,
        *,
        seconds: float = 240,
        megabytes: int = 2048,
        at_once: int = 2,
        waiting: int = 14,
        ocr_languages: str = "eng",
    ) -> None:
        """`ocr_languages` are Tesseract's names, as in "eng+spa"."""
        self._seconds = seconds
        self._megabytes = megabytes
        self._running = threading.Semaphore(at_once)
        self._inspecting = threading.Semaphore(at_once)
        self._admitted = threading.Semaphore(at_once + waiting)  # Each holds one of the server's threads.
        self._ocr_languages = ocr_languages

    def export_pdf(
        self,
        html: str,
        title: str,
        images: Mapping[str, bytes] = NO_IMAGES,
        *,
        page_numbers: bool = True,
        paper: Paper = "letter",
        layout: PageLayout | None = None,
    ) -> bytes:
        return self._export("pdf", html, title, images=images, paper=paper, page_numbers=page_numbers, layout=layout)

    def export_docx(
        self,
        html: str,
        title: str,
        images: Mapping[str, bytes] = NO_IMAGES,
        *,
        page_numbers: bool = True,
        paper: Paper = "letter",
        layout: PageLayout | None = None,
    ) -> bytes:
        return self._export("docx", html, title, images=images, paper=paper, page_numbers=page_numbers, layout=layout)

    def import_file(self, data: bytes, filename: str) -> Imported:
        imported = self._run(jobs.Import(_within_limit(data), _encodable(filename), self._ocr_languages))
        assert isinstance(imported, Imported)
        return imported

    def inspect(self, data: bytes, filename: str) -> Inspection:
        try:
            if (kind := kind_of(data, filename)) == "txt":
                return Inspection()  # Any text can be set. Only setting it would count its pages, which can take long.
            if kind == "docx":
                return Inspection(faults=tuple(word_faults(data, "docx")))
            return self._inspect_apart(jobs.Inspect(data, _encodable(filename)))
        except Refusal as refusal:
            if isinstance(refusal, Unavailable) or refusal.code == "conversion_timeout":
                text = f"The file is kept, but could not be checked. {refusal}"
                return Inspection(faults=(FileFault("not_inspected", "warning", text),))
            return Inspection(faults=(FileFault("unusable_file", "error", refusal.message),))

    def extend_docx(self, data: bytes, lines: Sequence[Line]) -> bytes:
        return with_lines_appended(accept_all(data).docx, lines)

    def bind(
        self,
        html: str,
        title: str,
        token: str,
        inserts: Sequence[Insert],
        closing_heading: str,
        closing: Sequence[str],
        *,
        letter: HtmlLetter | None = None,
        largest_part: int | None = None,
        recompress: bool = False,
    ) -> IO[bytes]:
        with self._folder() as folder:
            for insert in inserts:
                if insert.read:
                    (folder / insert.anchor).write_bytes(insert.read())
            job = jobs.Bind(
                html=html,
                title=title,
                token=token,
                inserts=list(map(_label_of, inserts)),
                closing_heading=closing_heading,
                closing=list(closing),
                letter=letter,
                largest_part=largest_part,
                recompress=recompress,
            )
            self._run_in(folder, job, seconds=self._seconds * (_RECOMPRESSING if recompress else 1))
            return (folder / jobs.BOUND_FILE).open("rb")

    def _inspect_apart(self, job: jobs.Inspect) -> Inspection:
        """Someone is waiting on an upload, so it has turns of its own and a short time."""
        if not self._inspecting.acquire(timeout=_INSPECTION_WAIT):
            raise Unavailable("converters_busy", "Too many files were being checked.")
        try:
            with TemporaryDirectory(prefix="attestary-conversion-") as name:
                encoded = self._run_in(Path(name), job, seconds=min(self._seconds, _INSPECTION_SECONDS))
        finally:
            self._inspecting.release()
        assert isinstance(encoded, bytes)
        return msgspec.msgpack.decode(encoded, type=Inspection)

    def read_pages(
        self, data: bytes, filename: str, *, first: int, seconds: float, finds_title: bool = False
    ) -> PageRun:
        kind_of(data, filename)  # What is of no known kind needs no process to refuse it.
        job = jobs.ReadPages(
            data=data,
            filename=_encodable(filename),
            first=first,
            seconds=seconds,
            ocr_languages=self._ocr_languages,
            finds_title=finds_title,
        )
        run = self._run(job)
        assert isinstance(run, bytes)
        return msgspec.msgpack.decode(run, type=PageRun)

    def _export(
        self,
        to: Literal["pdf", "docx"],
        html: str,
        title: str,
        *,
        images: Mapping[str, bytes],
        paper: Paper,
        page_numbers: bool,
        layout: PageLayout | None,
    ) -> bytes:
        if len(html) > MAX_HTML_CHARACTERS:
            raise TooLarge("too_large", f"The document's HTML has more than {MAX_HTML_CHARACTERS:,} characters.")
        job = jobs.Export(
            format=to,
            html=_encodable(html),
            title=_encodable(title),
            images=dict(images),
            paper=paper,
            page_numbers=page_numbers,
            layout=layout,
        )
        file = self._run(job)
        assert isinstance(file, bytes)
        return file

    def _run(self, job: jobs.Job) -> bytes | Imported:
        with self._folder() as folder:
            return self._run_in(folder, job)

    def _run_in(self, folder: Path, job: jobs.Job, seconds: float | None = None) -> bytes | Imported:
        (folder / jobs.JOB_FILE).write_bytes(msgspec.msgpack.encode(job))
        self._run_child(folder, seconds or self._seconds)
        outcome: jobs.Outcome = msgspec.msgpack.decode((folder / jobs.OUTCOME_FILE).read_bytes(), type=jobs.Outcome)
        if isinstance(outcome, jobs.Refused):
            raise jobs.REFUSALS[outcome.kind](outcome.code, outcome.message)
        return outcome.result

    @contextmanager
    def _folder(self) -> Iterator[Path]:
        """Waits for a turn to convert."""
        if not self._admitted.acquire(blocking=False):
            raise Unavailable("converters_busy", "Too many files are being converted. Try again in a moment.")
        try:
            with self._running, TemporaryDirectory(prefix="attestary-conversion-") as name:
                yield Path(name)
        finally:
            self._admitted.release()

    def _run_child(self, folder: Path, seconds: float) -> None:
        command = [sys.executable, "-P", "-m", f"{__package__}.child", str(self._megabytes)]
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        environment |= {"TMPDIR": str(folder), "LANG": "C.UTF-8", "OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1"}
        with (
            (folder / "output").open("wb") as output,
            subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                cwd=folder,
                env=environment,
                process_group=0,
            ) as child,
        ):
            try:
                status = child.wait(seconds)
            except subprocess.TimeoutExpired:
                message = f"The conversion took more than {seconds:g} seconds. Split the document."
                raise Unprocessable("conversion_timeout", message) from None
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(child.pid, signal.SIGKILL)  # With the programs that it started.
        if status:
            output_end = (folder / "output").read_bytes()[-2000:].decode(errors="replace")
            if any(fault in output_end for fault in _MEMORY_FAULTS):
                raise jobs.out_of_memory(self._megabytes)
            log.error("A converter ended with status %s: %s", status, output_end)
            raise Unprocessable("conversion_failed", "The converter stopped on this document. It may be damaged.")


def _label_of(insert: Insert) -> jobs.InsertLabel:
    return jobs.InsertLabel(
        anchor=insert.anchor,
        stamp=insert.stamp,
        name=insert.name,
        filename=insert.filename,
        role=insert.role,
        pages=list(insert.pages),
        turns=dict(insert.turns),
    )


def _within_limit(data: bytes) -> bytes:
    if len(data) > MAX_IMPORT_BYTES:
        raise TooLarge(
            "too_large", f"The file is over {MAX_IMPORT_BYTES >> 20} MB. Compress its pictures, or split it."
        )
    return data


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
