"""The process that does one conversion, in a folder of its own. The programs that it starts inherit its caps."""

import os
import resource
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path

import msgspec

from attestary.commands.ports.conversion import Imported
from attestary.domain.errors import Refusal, Unavailable
from attestary.infra.conversion.jobs import (
    JOB_FILE,
    OUTCOME_FILE,
    Done,
    Export,
    Import,
    Inspect,
    Job,
    Outcome,
    ReadPages,
    Refused,
    out_of_memory,
)


def main(megabytes: int) -> None:
    os.nice(10)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The data limit, as mapped fonts and reserved address space would count against RLIMIT_AS.
    with suppress(ValueError):  # The system's own limit is lower.
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    job = msgspec.msgpack.decode(Path(JOB_FILE).read_bytes(), type=Job)
    Path(OUTCOME_FILE).write_bytes(msgspec.msgpack.encode(_outcome(job, megabytes)))
    os._exit(0)  # Freeing a large document object by object would only keep the caller waiting.


def _end_with_parent() -> None:
    """The server holds our input open. Should it be killed, nobody else would enforce the time limit."""
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)


def _outcome(job: Job, megabytes: int) -> Outcome:
    refusal: Refusal
    try:
        return Done(_convert(job))
    except Refusal as raised:
        refusal = raised
    except MemoryError:
        refusal = out_of_memory(megabytes)
    except ModuleNotFoundError as error:
        message = f"This conversion needs the Python package {error.name}. Install attestary[conversion]."
        refusal = Unavailable("converter_missing", message)
    return Refused(type(refusal).__name__, refusal.code, refusal.message)


def _convert(job: Job) -> bytes | Imported:
    """Each job loads only the libraries that it needs."""
    if isinstance(job, Export):
        from attestary.infra.conversion.exports.document import Document

        document = Document(
            html=job.html, title=job.title, images=job.images, paper=job.paper, page_numbers=job.page_numbers
        )
        if job.layout:
            document.lay_out(job.layout)
        if job.format == "pdf":
            from attestary.infra.conversion.exports.pdf import write_pdf

            return write_pdf(document)
        from attestary.infra.conversion.exports.docx import write_docx

        return write_docx(document)
    if isinstance(job, ReadPages):
        from attestary.infra.conversion.page_reading import read_pages

        return msgspec.msgpack.encode(read_pages(job))
    if isinstance(job, Import):
        from attestary.infra.conversion.imports.importing import import_file

        return import_file(job.data, job.filename, job.ocr_languages)
    if isinstance(job, Inspect):
        from attestary.infra.conversion.binding.inserts import inspect_file

        return msgspec.msgpack.encode(inspect_file(job.data, job.filename))
    from attestary.infra.conversion.binding.binder import bind

    bind(job)
    return b""  # It may be very large, so it stays in its own file.


if __name__ == "__main__":
    main(int(sys.argv[1]))
