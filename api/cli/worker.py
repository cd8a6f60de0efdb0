import signal
import threading
from argparse import ArgumentParser, Namespace

from attestary.api.areas import open_services
from attestary.api.cli.store_options import add_data_option, add_secret_option, check_secret, settings_of
from attestary.infra.logs import log_as_json


def configure(parser: ArgumentParser) -> None:
    add_data_option(parser)
    add_secret_option(parser)


def run(arguments: Namespace) -> int:
    settings, stopped = settings_of(arguments), threading.Event()
    check_secret(arguments, settings)
    log_as_json(settings.log_level)
    for number in signal.SIGTERM, signal.SIGINT:
        signal.signal(number, lambda *_: stopped.set())
    with open_services(settings) as services:
        services.work_until(stopped)
    return 0
