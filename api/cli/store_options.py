from argparse import ArgumentParser, Namespace
from pathlib import Path

import msgspec

from attestary.api.areas import open_services
from attestary.api.services import Services
from attestary.domain.errors import NotFound
from attestary.infra.settings import Settings, read_settings
from attestary.infra.store.sqlite import FILE_NAME


def add_data_option(parser: ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help="the data folder (default: ATTESTARY_DATA, else ./data)")


def settings_of(arguments: Namespace) -> Settings:
    settings = read_settings()
    return msgspec.structs.replace(settings, data=arguments.data) if arguments.data else settings


def open_existing(arguments: Namespace) -> Services:
    """A mistyped folder must not pass for an empty store."""
    settings = settings_of(arguments)
    if not settings.database_url and not (Path(settings.data).expanduser() / FILE_NAME).exists():
        raise NotFound(
            "no_store", f"There is no store in {settings.data}. Name its folder with --data or ATTESTARY_DATA."
        )
    return open_services(settings)
