import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile

from tests.cases.cases import Case
from tests.harness.manuscripts import apply, send
from tests.harness.places import ROOT, clean_environment
from tests.harness.server import Server

LAYERS = ("api", "commands", "domain", "infra", "projections")
PACKAGING = ("setup.cfg", "pyproject.toml", "README.md", "LICENSE")


def copy_sources(to):
    """As a clone has them: `attestary` holds links to the layers."""
    for folder in "attestary", *LAYERS:
        shutil.copytree(ROOT / folder, to / folder, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
    for file in PACKAGING:
        shutil.copy(ROOT / file, to)


def test_a_wheel_built_from_the_sdist_links_and_serves_outside_the_checkout(tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=clean_environment(), capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    copy_sources(tmp_path / "source")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", ".", "source")
    shutil.rmtree(tmp_path / "source")
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as opened:
        assert {name.split("/")[0].split("-")[0] for name in opened.namelist()} == {"attestary"}
        shipped = {name.removeprefix("attestary/") for name in opened.namelist()}
    sources = [file for layer in LAYERS for file in (ROOT / layer).rglob("*.*") if file.suffix != ".pyc"]
    assert {"py.typed", *(str(file.relative_to(ROOT)) for file in sources)} <= shipped

    venv.create(home := tmp_path / "home")
    run(sys.executable, "-m", "pip", "--python", home / "bin/python", "install", "--no-deps", "--no-compile", wheel)
    # It borrows our libraries. Our own editable install is a hook, which a borrowed path does not run.
    (next(home.glob("lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    run(home / "bin/attestary", "link", ROOT / "examples/manuscript.docx", "-o", "linked.docx")
    with Server(tmp_path, workers=1, program=home / "bin/attestary") as server:
        user = server.user()
        assert apply(user, send(user, "/hyperlink-scan").json()).json()["linkCount"] == 4
        assert Case(user).send("GET", "/packet").content.startswith(b"%PDF")
