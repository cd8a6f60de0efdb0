import json
import os
import re
import signal

from tests.harness.waiting import eventually


def test_the_address_is_told_once_in_a_plain_line_when_every_worker_has_started(start_server):
    server = start_server(workers=2)
    output = server.folder / "output"

    def started_workers():
        return re.findall(r"Started server process \[(\d+)\]", server.log())

    eventually(output.read_text)
    assert server.log().count("Application startup complete") == 2

    os.kill(int(started_workers()[0]), signal.SIGKILL)
    eventually(lambda: server.log().count("Application startup complete") == 3)
    assert server.stop() == 0
    assert output.read_text() == f"Attestary is listening on {server.url}\n"
    assert all("message" in json.loads(line) for line in server.log().splitlines())
