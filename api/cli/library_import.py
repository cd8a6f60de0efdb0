import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from attestary.api.areas import open_services
from attestary.api.cli.store_options import settings_of
from attestary.api.services import Services
from attestary.commands.library.importing import ArticleImport
from attestary.commands.library.indexing import embed_missing
from attestary.domain.errors import Malformed
from attestary.infra.library.formats.reading import rows_of
from attestary.infra.library.formats.rows import Row

SETTLE_AFTER = 200
ROWS_TO_A_LOG_LINE = 10_000


def import_files(arguments: Namespace) -> int:
    """add or update articles from the exports of databases and reference managers"""
    with open_services(settings_of(arguments)) as services:
        total = sum((_import(services, path) for path in arguments.files), Counter[str]())
        if total["added"] + total["updated"] >= SETTLE_AFTER:
            services.library_index.settle()
        embed_with_progress(services)
    return 1 if total["refused"] or total["failed"] else 0


def embed_with_progress(services: Services) -> int:
    with tqdm(desc="Embedding", unit=" articles", disable=None, delay=1, leave=False) as bar:
        return embed_missing(services.store.reader, services.library_index, bar.update)


def _import(services: Services, path: Path) -> Counter[str]:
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
        tally["failed"] += 1
        _say(f"{path}: {error.strerror if isinstance(error, OSError) and error.strerror else error}")
    print(f"{path}: " + ", ".join(f"{tally[kind]} {kind}" for kind in ("added", "updated", "unchanged", "refused")))
    return tally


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
