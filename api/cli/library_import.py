import sys
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from attestary.api.areas import open_services
from attestary.api.cli.store_options import settings_of
from attestary.api.services import Services
from attestary.commands.context import Context
from attestary.commands.library.full_texts import add_full_text, is_pdf, read_on
from attestary.commands.library.importing import ArticleImport
from attestary.commands.library.indexing import catch_up_since, embed_missing
from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Malformed, Refusal
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.infra.library.formats.reading import rows_of
from attestary.infra.library.formats.rows import Row

SETTLE_AFTER = 200
ROWS_TO_A_LOG_LINE = 10_000
SUFFIXES = ".pdf .ris .bib .nbib .ciw .enw .csv .tsv .xlsx .xls .json .jsonl .xml .txt .gz"

_MATCHES = {
    "doi": "by its DOI",
    "title": "by its title",
    "file": "as before",
    "request": "as asked",
    None: "a record that stands in",
}


def import_files(arguments: Namespace) -> int:
    """add or update articles from the exports of databases and reference managers, and from PDFs or folders"""
    paths = [found for path in arguments.files for found in _files_in(path)]
    pdfs = [path for path in paths if _is_pdf(path)]
    if not paths:
        raise Malformed("empty_file", "There is no file to import.")
    if arguments.article and len(pdfs) != 1:
        raise Malformed("invalid_request", "--article is for one PDF.")
    with open_services(settings_of(arguments)) as services:
        place, total = services.store.reader.trail_size(SYSTEM_TRAIL), Counter[str]()
        for path in (path for path in paths if path not in pdfs):  # First, so that the PDFs find their records.
            total += _import_records(services, path)
        for path in pdfs:
            total += _import_pdf(services, path, arguments)
        catch_up_since(services.library, place)
        if total["added"] + total["updated"] >= SETTLE_AFTER:
            services.library_index.settle()
        embed_with_progress(services)
    return 1 if total["refused"] or total["failed"] else 0


def embed_with_progress(services: Services) -> int:
    with tqdm(desc="Embedding", unit=" texts", disable=None, delay=1, leave=False) as bar:
        return embed_missing(services.store.reader, services.library_index, bar.update)


def _files_in(path: Path) -> list[Path]:
    """A folder's hidden files are the system's own."""
    if not path.is_dir():
        return [path]
    inside = (one for one in sorted(path.rglob("*")) if one.is_file())
    files = [one for one in inside if not any(part.startswith(".") for part in one.relative_to(path).parts)]
    if others := [one for one in files if one.suffix.lower() not in SUFFIXES.split()]:
        _say(f"{path}: warning: {len(others)} files of other kinds were left out, such as {others[0].name}.")
    return [one for one in files if one.suffix.lower() in SUFFIXES.split()]


def _is_pdf(path: Path) -> bool:
    if path.suffix.lower() == ".pdf":
        return True
    try:
        with path.open("rb") as file:
            return is_pdf(file.read(1024))
    except OSError:
        return False


def _import_records(services: Services, path: Path) -> Counter[str]:
    importer = ArticleImport(
        services.store,
        services.library_index,
        refuse=lambda line, cause: _say(f"{path}: line {line}: {cause}"),
        warn=lambda line, cause: _say(f"{path}: line {line}: warning: {cause}"),
    )
    tally = importer.tally
    try:
        importer.take(_rows_with_progress(path))
        for warning in importer.report.closing_warnings():
            _say(f"{path}: warning: {warning}")
        if unused := importer.report.unused:
            _say(f"{path}: not used: {', '.join(unused)}")
    except (Malformed, OSError) as error:
        tally += _failure(path, error)
    print(f"{path}: " + ", ".join(f"{tally[kind]} {kind}" for kind in ("added", "updated", "unchanged", "refused")))
    return tally


def _import_pdf(services: Services, path: Path, arguments: Namespace) -> Counter[str]:
    try:
        with path.open("rb") as file:
            attached = add_full_text(
                Context(services.store, SYSTEM),
                services.library,
                file.read(MAX_IMPORT_BYTES + 1),
                filename=path.name.encode(errors="replace").decode(),
                article=arguments.article,
                audience=arguments.audience,
            )
        while not ((reading := read_on(services.library, attached.article)) and reading.is_over):
            time.sleep(0.1)  # A server's worker may be reading it.
    except (Refusal, OSError) as error:
        return _failure(path, error)
    for warning in attached._replace(reading=reading).warnings:
        _say(f"{path}: warning: {warning}")
    row = attached.article
    print(f"{path}: {reading.pages_read} pages of {row.id} ({_MATCHES[attached.matched_by]}): {row.record.heading}")
    return Counter([attached.outcome])


def _failure(path: Path, error: Exception) -> Counter[str]:
    _say(f"{path}: {error.strerror if isinstance(error, OSError) and error.strerror else error}")
    return Counter(["failed"])


def _rows_with_progress(path: Path) -> Iterator[Row]:
    size = path.stat().st_size
    with (
        path.open("rb") as file,
        tqdm(desc=path.name, total=size, unit="B", unit_scale=True, disable=None, leave=False) as bar,
    ):
        for count, row in enumerate(rows_of(file, lambda warning: _say(f"{path}: {warning}")), 1):
            yield row
            if not bar.disable:
                bar.update(file.tell() - bar.n)
            elif count % ROWS_TO_A_LOG_LINE == 0:
                _say(f"{path}: {count} rows read ({file.tell() / size:.0%})")


def _say(message: str) -> None:
    tqdm.write(message, file=sys.stderr)
