import threading
from concurrent.futures import ThreadPoolExecutor

from tests.cases.cases import furnished_case
from tests.harness.server import Server
from tests.trails.bundles import checkpoint_of


def test_a_backup_made_under_load_restores_on_either_database_with_the_same_checkpoints(
    start_server, cluster, tmp_path
):
    source, backup, done = start_server(), tmp_path / "backup.zip", threading.Event()
    user = source.user()
    quiet, busy = furnished_case(user), furnished_case(source.user())

    def write():
        while not done.is_set():
            busy.document(file=b"Meanwhile")

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(write)
        made = source.cli("backup", backup)
        done.set()
        writing.result()
    assert (made.returncode, backup.stat().st_mode & 0o777) == (0, 0o600), made.stderr

    target = Server(tmp_path, cluster and cluster.new_database(), workers=1, ATTESTARY_SECRET="another secret")
    (tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-200])
    assert "not a whole Attestary backup" in target.cli("restore", tmp_path / "cut.zip").stderr
    restored = target.cli("restore", backup)
    assert (restored.returncode, "erased after that time is back" in restored.stderr) == (0, True)
    with target:
        moved = quiet.seen_by(target.client(user.token))
        assert (moved.ok("GET"), checkpoint_of(moved.client, quiet.id)) == (
            quiet.ok("GET"),
            checkpoint_of(user, quiet.id),
        )
        assert moved.send("GET", f"/docs/{quiet.ids['docId']}/file").content == b"File Marker"
        moved.task()
        assert target.cli("verify").returncode == 0
        assert "only into an empty store" in target.cli("restore", backup).stderr
