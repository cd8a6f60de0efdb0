import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from attestary.api.areas import open_services
from attestary.api.cli.store_options import add_data_option, settings_of
from attestary.domain.errors import NotFound
from attestary.infra.backup import restore
from attestary.infra.files.opening import open_blobs
from attestary.infra.store.store import open_database


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    if not arguments.file.is_file():
        raise NotFound("not_found", f"There is no file {arguments.file}.")
    settings = settings_of(arguments)
    with (
        arguments.file.open("rb") as file,
        closing(open_database(settings)) as database,
    ):
        copied = restore(database, open_blobs(settings), settings.store_secret(), file)
    with open_services(settings):
        pass  # Opening it builds its read models and caches.
    print(f"Restored {copied.events} events and {copied.files} files, as of {copied.time}.")
    print(
        "Warning: whatever was erased after that time is back, and so are sessions and keys revoked since. "
        "Erase and revoke them again.",
        file=sys.stderr,
    )
    return 0
