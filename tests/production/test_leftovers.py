"""What a killed restore, backup or upload leaves behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from attestary.api.cli.output import whole_file
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.files.stored_file import FileStored, StoredFile
from tests.documents.team import Doc
from tests.fakes.s3 import UnlistableS3
from tests.harness.server import PASSWORD, Server
from tests.harness.waiting import eventually
from tests.library.samples import ARTICLES, found, import_articles


def killed_at(function, server, *arguments):
    """Runs a command that is killed as it enters this function."""
    script = (
        "import os, sys, unittest.mock, attestary.api.cli.main as cli\n"
        f"with unittest.mock.patch('{function}', lambda *_: os.kill(os.getpid(), 9)): cli.main()"
    )
    done = subprocess.run([sys.executable, "-P", "-c", script, *arguments], env=server.environment, capture_output=True)
    assert done.returncode == -signal.SIGKILL, done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("source"), workers=1) as server:
        server.owner = server.user()
        Doc(server.owner).put("<p>Saltmarsh</p>")
        assert import_articles(server, ARTICLES).returncode == 0
        assert server.cli("backup", server.folder / "backup.zip").returncode == 0
        yield server


@pytest.mark.parametrize("step", ["cli.restore.open_services", "services.Services.refill_caches"])
def test_a_killed_restore_is_finished_by_the_next_start(source, cluster, tmp_path, step):
    target = Server(tmp_path, cluster and cluster.new_database(), workers=1)
    with target.services():
        pass  # A store that has been served has read models, which are empty.
    killed_at(f"attestary.api.{step}", target, "restore", source.folder / "backup.zip")
    with target:
        again = {"name": "Eve", "email": source.owner.email, "password": PASSWORD}
        owner = target.client(source.owner.token)
        assert owner.status("GET", "/docs") == 200
        assert target.client().status("POST", "/api/auth/register", again) == 409
        assert found(owner, "muller") == ["pmid-101"]
        assert eventually(lambda: owner.ok("GET", "/docs/search", params={"q": "saltmarsh"})["results"])


def test_a_backup_removes_a_killed_ones_draft_and_spares_a_running_ones(source, tmp_path):
    killed_at("attestary.api.cli.backup.back_up", source, "backup", tmp_path / "killed.zip")
    assert len(list(tmp_path.iterdir())) == 1
    with whole_file(tmp_path / "running.zip") as running:
        assert source.cli("backup", tmp_path / "next.zip").returncode == 0
        running.write(b"Whole")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["next.zip", "running.zip"]


class Killed(BaseException):
    """No handler of the product catches it, so it leaves what a kill leaves."""


def commit(services, file):
    def step(work):
        work.load(StoredFile, "system", file.id).record(FileStored(file.sha256, file.size), file.wrapped_key)

    services.store.change(SYSTEM, step)


def sweep(services):
    for task in (task for area in services.areas for task in area.tasks(services) if task.name == "uploads"):
        task.run()


def let_hours_pass(monkeypatch):
    later = time.time() + 2 * 3600
    monkeypatch.setattr(time, "time", lambda: later)


@pytest.mark.parametrize("in_s3", [False, True], ids=["folder", "s3"])
def test_only_the_blob_of_a_killed_upload_is_swept(cluster, tmp_path, monkeypatch, in_s3):
    with UnlistableS3() as s3:
        storage = {"ATTESTARY_STORAGE_URL": s3.storage_url()} if in_s3 else {}
        with Server(tmp_path, cluster and cluster.new_database(), **storage).services() as services:
            files = services.files
            files.blobs.put("foreign", b"Of another store")
            with suppress(Killed), files.staged(b"Abandoned") as abandoned:
                raise Killed
            with suppress(Killed), files.staged(b"Committed") as committed:
                commit(services, committed)
                raise Killed
            let_hours_pass(monkeypatch)
            with files.staged(b"Running") as running:
                sweep(services)
                assert files.open(running) == b"Running"
            assert files.blobs.get(abandoned.id) is None
            assert (files.open(committed), files.blobs.get("foreign")) == (b"Committed", b"Of another store")


def test_an_upload_that_stood_still_for_hours_keeps_its_file(tmp_path, monkeypatch):
    with Server(tmp_path).services() as services:
        with services.files.staged(b"Slow") as file:
            let_hours_pass(monkeypatch)
            sweep(services)
            commit(services, file)
        assert services.files.open(file) == b"Slow"


def test_a_half_written_blob_is_swept(tmp_path, monkeypatch):
    server = Server(tmp_path)
    script = (
        "import os; from attestary.api.areas import open_services; from attestary.infra.settings import read_settings\n"
        "files = open_services(read_settings()).files\n"
        "os.fsync = lambda file: os.path.isdir(file) or os.kill(os.getpid(), 9)\n"
        "with files.staged(b'Half'): pass"
    )
    assert subprocess.run([sys.executable, "-P", "-c", script], env=server.environment).returncode == -signal.SIGKILL

    def stored():
        return [name for _, _, names in os.walk(server.data / "blobs") for name in names]

    assert len(stored()) == 1
    with server.services() as services:
        let_hours_pass(monkeypatch)
        sweep(services)
    assert stored() == []
