import shlex

import pytest

from attestary.domain.errors import Unavailable
from tests.fakes.s3 import UnlistableS3
from tests.harness.launching import kill_group, launch
from tests.harness.places import ROOT, free_port
from tests.harness.server import Server
from tests.harness.waiting import PATIENCE_SECONDS


@pytest.mark.parametrize("line", (ROOT / "Procfile").read_text().splitlines(), ids=lambda line: line.partition(":")[0])
def test_the_procfiles_processes_refuse_to_start_without_a_secret(tmp_path, line):
    server, (_, _, *arguments) = (
        Server(tmp_path, PORT=str(free_port())),
        shlex.split(line.replace("0.0.0.0", "127.0.0.1")),
    )
    process = launch(arguments, server.environment, stderr=tmp_path / "log")
    try:
        assert process.wait(PATIENCE_SECONDS) == 1
    finally:
        kill_group(process)
    assert ("Set ATTESTARY_SECRET" in server.log(), server.data.exists()) == (True, False)


def test_an_s3_store_that_cannot_be_listed_is_healthy_until_it_cannot_be_read(tmp_path):
    with UnlistableS3() as s3, Server(tmp_path, ATTESTARY_STORAGE_URL=s3.storage_url()).services() as services:
        services.health.storage()
        assert services.files.blobs.get("missing") is None
        s3.may_read = False
        for check in services.health.storage, lambda: services.files.blobs.get("missing"):
            with pytest.raises(Unavailable, match="AccessDenied"):
                check()
