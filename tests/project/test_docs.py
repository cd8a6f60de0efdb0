import re
import shutil
import subprocess
from pathlib import Path

import docx
import msgspec
import pytest

from attestary.infra.settings import Settings
from tests.harness.places import ATTESTARY, ROOT
from tests.harness.server import Server

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
STRICT = 'set -euo pipefail; curl() { command curl --fail-with-body "$@"; }\n'


def examples_in(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))


def commands_in(page):
    return examples_in(page, "sh")


@pytest.fixture(scope="module")
def server(tmp_path_factory, ai_server, crossref_server):
    outside = {"ATTESTARY_CROSSREF_URL": crossref_server.url, **ai_server.env()}
    with Server(tmp_path_factory.mktemp("manual"), workers=1, **outside) as running:
        yield running


@pytest.mark.skipif(not (shutil.which("jq") and shutil.which("curl")), reason="jq or curl is not installed")
@pytest.mark.parametrize("page", list(filter(commands_in, PAGES)), ids=lambda page: page.name)
def test_a_pages_commands_run(page, server, ai, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = server.environment | {"URL": server.url, "AUTH": f"Authorization: Bearer {server.user().token}"}
    environment["PATH"] = f"{Path(ATTESTARY).parent}:{environment['PATH']}"
    script = STRICT + commands_in(page).replace("http://localhost:8000", server.url)
    done = subprocess.run(["bash", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-1000:]
    if (tmp_path / "linked.docx").exists():
        assert docx.Document(tmp_path / "linked.docx").element.xpath("//w:hyperlink")


def test_the_python_examples_link_a_file_and_verify_a_bundle(server, tmp_path, monkeypatch, capsys):
    user = server.user()
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "trail.zip").write_bytes(user.get(f"/trails/{user.id}/bundle").content)
    (tmp_path / "key.txt").write_text(user.get("/trails/key").text)
    monkeypatch.chdir(tmp_path)
    examples = examples_in(ROOT / "docs/compatibility.md", "python")

    exec(examples, {})
    links = docx.Document("linked.docx").element.xpath("//w:hyperlink")
    printed = capsys.readouterr().out.splitlines()
    assert f"{len(links)} links" in printed
    assert printed[-1] == f"Trail {user.id} is whole: 4 events"

    (tmp_path / "trail.zip").write_bytes(b"Not a bundle")
    exec(examples, {})
    assert "Do not trust it: trail.zip is not a readable bundle" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.+)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings], (path, anchor)


def test_every_setting_is_documented():
    manual = " ".join(page.read_text() for page in PAGES)
    assert [field.encode_name for field in msgspec.structs.fields(Settings) if field.encode_name not in manual] == []
