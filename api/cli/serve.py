import os
from argparse import ArgumentParser, Namespace
from functools import partial

from msgspec.structs import replace

from attestary.api.areas import open_services
from attestary.api.cli.store_options import add_data_option, add_secret_option, check_secret, settings_of
from attestary.api.http.origins import LOOPBACK_NAMES
from attestary.api.server import Server, start_web_process
from attestary.domain.errors import Invalid
from attestary.infra.logs import log_as_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, help="default: PORT, else 8000")
    add_data_option(parser)
    add_secret_option(parser)
    parser.add_argument("--workers", type=int, default=min(os.cpu_count() or 1, 4), help="web processes")
    parser.add_argument("--no-worker", action="store_true", help="leave background work to `attestary worker`")


def run(arguments: Namespace) -> int:
    settings, host = settings_of(arguments), arguments.host
    port = settings.port if arguments.port is None else arguments.port
    if arguments.workers < 1 or not 0 <= port <= 65535:
        arguments.parser.error("--workers must be at least 1, and --port from 0 to 65535")
    if settings.dev and host not in LOOPBACK_NAMES:
        raise Invalid("unsafe_host", "With ATTESTARY_DEV anyone can act as anyone, so it listens on loopback only.")
    check_secret(arguments, settings)
    log_as_json(settings.log_level)
    with open_services(settings):
        pass  # Make or upgrade the store once, and refuse a wrong setting here and not in each worker.
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    build = partial(start_web_process, replace(settings, port=port), with_worker=not arguments.no_worker)
    Server(build, address, arguments.workers, settings.log_level, settings.request_timeout).run()
    return 0
