"""Records the installed code as the release: `make record-release`. Run it only at a release, with the guards green."""

import json
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path

from tests.fakes.ai import FakeAI
from tests.harness.server import Server
from tests.release.command_line import commands_today
from tests.release.metrics import metrics_of
from tests.release.python_names import names_today
from tests.release.recordings import RECORDED, write_recording
from tests.release.routes import components_in, routes_in
from tests.release.settings import settings_today
from tests.release.store import fill, reading_server, replies_of


def record_interfaces(folder, ai):
    write_recording("commands", commands_today())
    write_recording("settings", settings_today())
    write_recording("python", names_today())
    with Server(folder, workers=1, **ai.env()) as server:
        write_recording("routes", routes_in(server.own_contract.document))
        write_recording("components", components_in(server.own_contract.document))
        write_recording("metrics", metrics_of(server))


def record_store(folder, ai):
    """Each release adds a store, and the earlier ones stay."""
    with Server(folder, workers=1, **ai.env()) as server:
        plan = fill(server)
        assert server.stop() == 0
    server.sql("VACUUM")
    assert server.cli("backup", folder / "backup.zip").returncode == 0
    data = [server.data / "attestary.db", server.data / "secret", *server.data.glob("blobs/*/*")]
    with zipfile.ZipFile(RECORDED / f"store-{version('attestary')}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder / "backup.zip", *data:
            archive.write(file, file.relative_to(folder))
        with reading_server(folder) as server:
            archive.writestr("replies.json", json.dumps(replies_of(server, plan), indent=1))
        archive.writestr("plan.json", json.dumps(plan, indent=1))


if __name__ == "__main__":
    for record in record_interfaces, record_store:
        with tempfile.TemporaryDirectory() as temporary, FakeAI() as fake_ai:
            record(Path(temporary), fake_ai)
