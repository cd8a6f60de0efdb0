"""Runs a program that may open no TCP connection and read only the system's files and those that we name.

This is Linux's Landlock, which needs no privilege. It covers files from 5.13, and connections from 6.7.
"""

import ctypes
import os
import struct
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION, _PATH_BENEATH, _NO_NEW_PRIVILEGES = 1, 1, 38
_READ_FILE, _CONNECT_TCP = 1 << 2, 1 << 1
NETWORK_VERSION = 4

_SYSTEM = ("/bin", "/lib", "/lib64", "/usr", "/etc", "/dev", "/proc", "/sys", "/nix/store", "/var/cache/fontconfig")
_FONTS = ("~/.fonts", "~/.local/share/fonts", "~/.cache/fontconfig")


def landlock_version() -> int:
    """0 where there is none."""
    return max(_call(_CREATE_RULESET, None, 0, _ASK_VERSION), 0) if sys.platform == "linux" else 0


def run_confined(command: Sequence[str], readable: Sequence[Path]) -> None:
    def run() -> None:
        if version := landlock_version():
            _confine([*readable, *map(Path, _SYSTEM), *(Path(name).expanduser() for name in _FONTS)], version)
        subprocess.run(command, stdin=subprocess.DEVNULL, check=False)

    # The rules bind one thread, and all that it starts.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(run).result()


def _confine(readable: Sequence[Path], version: int) -> None:
    handled = struct.pack("=QQ", _READ_FILE, _CONNECT_TCP if version >= NETWORK_VERSION else 0)
    ruleset = _checked(_call(_CREATE_RULESET, handled, len(handled), 0))
    for path in filter(os.path.exists, readable):
        folder = os.open(path, os.O_PATH)
        _checked(_call(_ADD_RULE, ruleset, _PATH_BENEATH, struct.pack("=Qi", _READ_FILE, folder), 0))
        os.close(folder)
    _checked(ctypes.CDLL(None, use_errno=True).prctl(_NO_NEW_PRIVILEGES, *map(ctypes.c_ulong, (1, 0, 0, 0))))
    _checked(_call(_RESTRICT_SELF, ruleset, 0))
    os.close(ruleset)


def _call(*arguments: int | bytes | None) -> int:
    words = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    return int(ctypes.CDLL(None, use_errno=True).syscall(*words))


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), "Landlock refused a rule")
    return result
