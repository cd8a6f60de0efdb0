from argparse import ArgumentParser, Namespace
from pathlib import Path

import msgspec

from attestary.api.areas import open_services
from attestary.api.services import Services
from attestary.domain.errors import Invalid, NotFound
from attestary.infra.settings import Settings, read_settings
from attestary.infra.store.sqlite import FILE_NAME


def add_data_option(parser: ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help="the data folder (default: ATTESTARY_DATA, else ./data)")


def settings_of(arguments: Namespace) -> Settings:
    settings = read_settings()
    return msgspec.structs.replace(settings, data=arguments.data) if arguments.data else settings


def add_secret_option(parser: ArgumentParser) -> None:
    meaning = "refuse to start without ATTESTARY_SECRET, for processes that share or keep no data folder"
    parser.add_argument("--require-secret", action="store_true", help=meaning)


def check_secret(arguments: Namespace, settings: Settings) -> None:
    if arguments.require_secret and not settings.secret:
        raise Invalid(
            "no_secret",
            "Set ATTESTARY_SECRET, to the same value for every process. Without it each makes a secret of its own, on "
            "its own disk: no other process can then open the store, and its keys and files are lost with that disk.",
        )


def open_existing(arguments: Namespace) -> Services:
    """A mistyped folder must not pass for an empty store."""
    settings = settings_of(arguments)
    if not settings.database_url and not (Path(settings.data).expanduser() / FILE_NAME).exists():
        raise NotFound(
            "no_store", f"There is no store in {settings.data}. Name its folder with --data or ATTESTARY_DATA."
        )
    return open_services(settings)
