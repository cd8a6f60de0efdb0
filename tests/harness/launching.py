"""Runs `attestary` in a process of its own.

Importing the program takes longer than most commands do. So a test run imports it once, in multiprocessing's fork
server, and forks each command from there. A test that names a `program` gets a start from nothing instead, and so
do the benchmarks, which measure the real thing.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from attestary.api.cli.main import main
from tests.harness.places import ATTESTARY

# Of our own code, only what every command with a store imports, so that a missing import cannot go unnoticed.
_IMPORTED_ONCE = [__name__, "attestary.api.cli.store_options", "gunicorn.app.base", "uvicorn_worker", "psycopg_pool"]

_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(_IMPORTED_ONCE)


def launch(arguments, environment, *, stdin=os.devnull, stdout=os.devnull, stderr=os.devnull, program=None):
    """Starts it as the leader of a new process group. The three streams are paths."""
    arguments = [str(argument) for argument in arguments]
    if program is None and "PYTEST_CURRENT_TEST" in os.environ:
        return _Forked(arguments, environment, (stdin, stdout, stderr))
    command = [program or ATTESTARY, *arguments]
    with Path(stdin).open() as given, Path(stdout).open("a") as output, Path(stderr).open("a") as log:
        return subprocess.Popen(
            command, env=environment, stdin=given, stdout=output, stderr=log, start_new_session=True
        )


def run(arguments, environment, *, input=None, program=None):
    with TemporaryDirectory() as folder:
        stdin, stdout, stderr = (Path(folder, name) for name in ("stdin", "stdout", "stderr"))
        stdin.write_text(input or "")
        process = launch(arguments, environment, stdin=stdin, stdout=stdout, stderr=stderr, program=program)
        return subprocess.CompletedProcess(arguments, process.wait(), stdout.read_text(), stderr.read_text())


def kill_group(process):
    if process.poll() is None:
        process.kill()  # It may not have made its group yet.
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class _Forked:
    """The part of `subprocess.Popen` that the tests use."""

    def __init__(self, arguments, environment, streams):
        self._process = _forks.Process(target=_become_attestary, args=(arguments, environment, streams))
        self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, f"It still runs after {timeout} s"
        return self.poll()


def _become_attestary(arguments, environment, streams):
    os.setsid()
    os.environ.clear()
    os.environ.update(environment)
    stdin, stdout, stderr = streams
    sys.stdin = Path(stdin).open()  # noqa: SIM115  It stays open until the process ends.
    for descriptor, path in (1, stdout), (2, stderr):
        with Path(path).open("a") as file:
            os.dup2(file.fileno(), descriptor)
    sys.argv = ["attestary", *arguments]
    sys.exit(main())
