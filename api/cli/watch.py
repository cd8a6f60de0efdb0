import os
import re
import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

import httpx

from attestary.api.cli.given_files import key_in, text_of
from attestary.commands.trails.watching import Finding, Watch
from attestary.domain.errors import Invalid, Refusal, Unauthenticated
from attestary.domain.times import now_text
from attestary.infra.watching.folder import WatchFolder
from attestary.infra.watching.server import HttpWatchedServer

ALARM, UNCHECKED = 1, 3
LONGEST_INTERVAL = 366 * 24 * 3600
_LABELS = {"sound": "", "alarm": "ALARM: ", "unchecked": "Not checked: "}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("url", metavar="URL", help="the server")
    add("--token-file", metavar="FILE", type=Path, help="holds an API key or a token (default: ATTESTARY_TOKEN)")
    add("--trail", metavar="ID", action="append", default=[], help="may be repeated (default: all that you can read)")
    add("--folder", metavar="DIR", type=Path, default="checkpoints", help="where they are kept (default: checkpoints)")
    add("--key", metavar="VKEY", help="the verifier key that you trust, or its file (default: the first that is seen)")
    add("--every", metavar="SECONDS", type=float, help="look again and again, until an alarm (default: once)")
    parser.epilog = "It exits 0 if all is sound, 1 if a history was rewritten or is gone, and 3 if it could not tell."


def run(arguments: Namespace) -> int:
    try:
        server, key = _server_of(arguments), key_in(arguments.key)
    except Refusal as refusal:
        arguments.parser.error(refusal.message)  # Exit 1 is kept for an alarm.
    if arguments.every is not None and not 0 < arguments.every <= LONGEST_INTERVAL:
        arguments.parser.error("--every takes a number of seconds, above 0 and up to a year")
    try:
        return _keep_watch(Watch(server, WatchFolder(arguments.folder), key), arguments.trail, arguments.every)
    except OSError as error:
        _tell(Finding("unchecked", f"The folder {arguments.folder} cannot be used: {error.strerror}."))
        return UNCHECKED
    except KeyboardInterrupt:
        return 130


def _keep_watch(watch: Watch, trails: list[str], every: float | None) -> int:
    """An outage may pass, so the watch goes on. A refused credential or a damaged folder will not."""
    while True:
        kinds, may_go_on = set(), every is not None
        try:
            for finding in watch.look(trails):
                kinds.add(_tell(finding))
        except (Unauthenticated, Invalid) as refusal:
            kinds.add(_tell(Finding("unchecked", refusal.message)))
            may_go_on = False
        if "alarm" in kinds:
            return ALARM
        if not may_go_on:
            return UNCHECKED if "unchecked" in kinds else 0
        time.sleep(every or 0)


def _tell(finding: Finding) -> str:
    """Gives its kind."""
    text = "".join(filter(str.isprintable, finding.text))  # Part of it is the server's.
    output = sys.stdout if finding.kind == "sound" else sys.stderr
    print(f"{now_text()[:19]}Z {_LABELS[finding.kind]}{text}", file=output, flush=True)
    return finding.kind


def _server_of(arguments: Namespace) -> HttpWatchedServer:
    token = (text_of(arguments.token_file) if arguments.token_file else os.environ.get("ATTESTARY_TOKEN", "")).strip()
    if not re.fullmatch("[!-~]+", token):
        arguments.parser.error("give an API key or a token, in ATTESTARY_TOKEN or with --token-file")
    with suppress(httpx.InvalidURL):
        if re.match("https?://[^/]", arguments.url):
            return HttpWatchedServer(arguments.url, token)
    raise SystemExit(arguments.parser.error("URL is the server's address, starting with https:// or http://"))
