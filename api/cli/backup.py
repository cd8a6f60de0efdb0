import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from attestary.api.cli.output import whole_file
from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.infra.backup import back_up


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    with open_existing(arguments) as services, whole_file(arguments.file) as file:
        settings = services.settings
        secret = None if settings.secret else settings.store_secret()
        copied = back_up(services.store.database, services.files.blobs, secret, file)
    guard = "It holds the store's secret, so guard it." if secret else "Restoring it takes the same ATTESTARY_SECRET."
    print(f"Wrote {copied.events} events and {copied.files} files to {arguments.file}. {guard}")
    for file_id in copied.missing_files:
        print(f"attestary: The file {file_id} is missing from the store, or was just erased.", file=sys.stderr)
    return 1 if copied.missing_files else 0
