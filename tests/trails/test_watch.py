from pathlib import Path

from tests.cases.cases import Case
from tests.harness.launching import kill_group, launch, run
from tests.harness.places import clean_environment, free_port
from tests.harness.server import Server
from tests.harness.waiting import eventually
from tests.trails.bundles import checkpoint_of, key_of
from tests.trails.test_timestamps import GOLDEN, stamp, timestamps


def watch(url, token, folder, *arguments):
    return run(["watch", url, "--folder", folder, *arguments], clean_environment() | {"ATTESTARY_TOKEN": token})


def kept(folder, trail):
    return {file.read_text() for file in (folder / "trails" / trail).iterdir()}


def evidence_of(done):
    return Path(done.stderr.strip().rpartition("The evidence is in ")[2])


def test_a_watch_keeps_each_checkpoint_of_a_growing_history(server, user, tmp_path):
    case, api_key, output = Case(user), user.ok("POST", "/api-keys")["key"], tmp_path / "output"
    (tmp_path / "token").write_text(f"{api_key}\r\n")
    arguments = ["watch", server.url, "--folder", tmp_path, "--token-file", tmp_path / "token", "--every", "0.05"]
    notes = [checkpoint_of(user, case.id)]
    watching = launch([*arguments, "--key", key_of(server)], clean_environment(), stdout=output, stderr=output)
    try:
        eventually(lambda: output.exists() and f"{case.id}: " in output.read_text())
        case.task()
        notes.append(checkpoint_of(user, case.id))
        eventually(lambda: "which extend the" in output.read_text())
        assert watching.poll() is None
    finally:
        kill_group(watching)
    assert (kept(tmp_path, case.id), kept(tmp_path, user.id)) == (set(notes), {checkpoint_of(user, user.id)})
    assert not (tmp_path / "evidence").exists()


def test_what_cannot_be_checked_is_told_apart_from_an_alarm(shared_servers, tmp_path):
    server = shared_servers(None)
    token = server.user().token
    outcomes = {
        "cannot be reached": watch(f"http://127.0.0.1:{free_port()}", token, tmp_path),
        "no usable answer": watch(f"{server.url}/elsewhere", token, tmp_path),
        "refuses this credential": watch(server.url, "wrong", tmp_path, "--every", "1"),
        "no such trail": watch(server.url, token, tmp_path, "--trail", "mistyped"),
    }
    for words, done in outcomes.items():
        assert (done.returncode, words in done.stderr, "ALARM" in done.stderr) == (3, True, False), done.stderr
    assert watch(server.url, "", tmp_path).returncode == 2
    other = watch(server.url, token, tmp_path, "--key", GOLDEN / "bundle-2.key")
    assert (other.returncode, "not the given one" in other.stderr) == (1, True)


def test_a_history_that_shrinks_is_rewritten_or_vanishes_raises_the_alarm(start_server, authority, tmp_path):
    """An operator who puts back an old backup can sign another history with the same key."""
    honest, folder = start_server(ATTESTARY_TSA_URL=authority.url), tmp_path / "kept"
    user = honest.user()
    case = Case(user)
    stamp(user, case.id)
    assert honest.cli("backup", tmp_path / "backup.zip").returncode == 0
    case.task("The truth")
    later, truth = Case(user), checkpoint_of(user, case.id)
    assert watch(honest.url, user.token, folder).returncode == 0

    forked = Server(tmp_path, workers=1)
    assert forked.cli("restore", tmp_path / "backup.zip").returncode == 0
    with forked:
        moved = case.seen_by(forked.client(user.token))
        assert timestamps(moved.client, case.id)[0] == timestamps(user, case.id)[0]
        done = watch(forked.url, user.token, folder)
        assert (done.returncode, done.stderr.count("ALARM")) == (1, 2)
        assert f"{case.id}: The history has shrunk" in done.stderr
        assert f"{later.id}: It has vanished" in done.stderr
        for title in "As long as the truth", "Longer":
            moved.task(title)
            done = watch(forked.url, user.token, folder, "--trail", case.id, "--every", "1")
            assert (done.returncode, "The history was rewritten" in done.stderr) == (1, True)
            sides = [(evidence_of(done) / f"{side}.checkpoint").read_text() for side in ("kept", "offered")]
            assert sides == [truth, checkpoint_of(moved.client, case.id)]
        assert kept(folder, case.id) == {truth}

        honest.admin("rotate-key")
        case.task("Under the new key")
        done = watch(honest.url, user.token, folder)
        assert (done.returncode, f"endorsed a new one: {key_of(honest)}" in done.stdout) == (0, True)
        done = watch(forked.url, user.token, folder)
        assert (done.returncode, "not the pinned one" in done.stderr) == (1, True)
