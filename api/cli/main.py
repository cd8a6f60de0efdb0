"""The `attestary` command. Exit 0 on success, 1 on a failed check or refused input, 2 on misuse."""

import argparse
import gc
import sys
from importlib import import_module
from types import ModuleType

from attestary.domain.errors import Refusal

# Each has a module of its name with `configure(parser)` and `run(arguments)`. Only the chosen one is imported.
# How long a busy thread keeps the GIL from one that wants it. A request waits for it after each of its system calls.
TURN_SECONDS = 0.0005

COMMANDS = {
    "serve": "run the server",
    "worker": "run background work, for servers started with --no-worker",
    "link": "link the citations and cross-references of Word files",
    "replay": "rebuild the read models from the log, or check them against it",
    "verify": "check a bundle offline, or the whole store",
    "watch": "keep a server's checkpoints, and fail if a history is rewritten",
    "export": "write a trail's bundle",
    "backup": "copy the store, with its files and keys, while it is served",
    "restore": "fill an empty store from a backup",
    "admin": "manage accounts, credits, keys and parked events",
    "library": "import articles, load guardrails and facts, install an embedding model",
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="attestary")
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = choices.add_parser(name, help=summary, description=summary)
        if sys.argv[1:2] == [name]:
            module = _load(name)
            module.configure(subparser)
            subparser.set_defaults(run=module.run, parser=subparser)
    arguments = parser.parse_args()
    sys.setswitchinterval(TURN_SECONDS)
    try:
        return int(arguments.run(arguments))
    except Refusal as refusal:
        print(f"attestary: {refusal}", file=sys.stderr)
        return 1


def _load(command: str) -> ModuleType:
    """What an import makes lives until exit, so searching it for garbage would only slow the start and the end."""
    gc.disable()
    module = import_module(f"{__package__}.{command}")
    gc.freeze()
    gc.enable()
    return module
