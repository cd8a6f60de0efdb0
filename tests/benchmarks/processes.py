"""What processes use, from Linux's /proc."""

import os
import re
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from tests.harness.places import ATTESTARY


def descendants(pid):
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in children.read_text().split():
                yield from (child, *descendants(child))


def megabytes(pid, figure="VmRSS"):
    with suppress(OSError, TypeError):
        return int(re.search(rf"{figure}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return 0


def proportional_megabytes(pid):
    """What processes share, such as a library or a forked parent's memory, is divided among them."""
    with suppress(OSError, TypeError):
        return int(re.search(r"Pss:\s*(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1]) / 1024
    return 0


def processor_seconds(pid):
    """Of a process and all under it, living or ended."""
    ticks = 0
    for one in pid, *descendants(pid):
        with suppress(OSError):
            ticks += sum(map(int, Path(f"/proc/{one}/stat").read_text().rpartition(")")[2].split()[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def measured(server, *arguments, program=None):
    """The seconds and the peak megabytes of an `attestary` command. `getrusage` would count its parent's peak too."""
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(
        [program or ATTESTARY, *arguments], env=server.environment, stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid, "VmHWM"))
            time.sleep(0.02)
    assert process.returncode == 0, arguments
    return time.perf_counter() - started, peak
