from argparse import ArgumentParser, Namespace
from pathlib import Path

from attestary.api.cli.output import whole_file
from attestary.api.cli.store_options import add_data_option, open_existing
from attestary.commands.trails.signing import export_bundle
from attestary.domain.accounts.caller import SYSTEM


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("trail", metavar="TRAIL", help="the id of an account, a workspace, a case or a document")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)
    parser.add_argument("--format", type=int, choices=(1, 2), default=1, help="2 adds timestamps and actors' names")
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    trail = arguments.trail
    with open_existing(arguments) as services:
        chunks = export_bundle(
            services.store.reader,
            SYSTEM,
            trail,
            signing=services.signing,
            bundles=services.bundles,
            format=arguments.format,
        )
        with whole_file(arguments.output) as file:
            file.writelines(chunks)
        print(f"Wrote {arguments.output}. Its key is {services.signing.current()[0].key}")
    return 0
