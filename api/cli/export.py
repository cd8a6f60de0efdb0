from argparse import ArgumentParser, Namespace
from pathlib import Path

from attestary.api.cli.output import whole_file
from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.api.trails.checkpoints import bundle_of
from attestary.domain.errors import NotFound
from attestary.domain.log.header import SYSTEM_TRAIL


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("trail", metavar="TRAIL", help="the id of an account, a workspace, a case or a document")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    trail = arguments.trail
    with open_existing(arguments) as services:
        if trail != SYSTEM_TRAIL and not services.store.read(lambda reader: reader.trail_size(trail)):
            raise NotFound("not_found", f"This store has no trail {trail}.")
        with whole_file(arguments.output) as file:
            file.writelines(bundle_of(services, trail, shows_private=True))
        print(f"Wrote {arguments.output}. Its key is {services.signing.current()[0].key}")
    return 0
