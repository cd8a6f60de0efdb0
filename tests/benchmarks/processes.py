"""What processes use, from Linux's /proc."""

import os
import re
from contextlib import suppress
from pathlib import Path


def descendants(pid):
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in children.read_text().split():
                yield from (child, *descendants(child))


def megabytes(pid):
    with suppress(OSError, TypeError):
        return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return 0


def processor_seconds(pid):
    """Of a process and all under it, living or ended."""
    ticks = 0
    for one in pid, *descendants(pid):
        with suppress(OSError):
            ticks += sum(map(int, Path(f"/proc/{one}/stat").read_text().rpartition(")")[2].split()[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")
