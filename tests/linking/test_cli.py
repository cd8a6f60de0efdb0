import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.fakes.crossref import RETRACTED_ENTRY, SOUND, SOUND_ENTRY, FakeCrossref
from tests.linking.documents import docx, links, numbered_references, texts, unzipped

PAPER = docx("Known [1] and <b>[9].", *numbered_references(2))
SAMPLE = Path(__file__).parents[2] / "examples" / "manuscript.docx"


@pytest.fixture(autouse=True)
def _folder_with_a_paper(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("paper.docx").write_bytes(PAPER)


def attestary_link(*arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
    command = [Path(sys.executable).with_name("attestary"), "link", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment, timeout=120)


def test_the_result_goes_beside_the_input_and_nothing_else_is_made() -> None:
    result = attestary_link("paper.docx")
    assert (result.returncode, result.stdout) == (0, "paper.linked.docx: 1 link, 2 findings\n")
    assert {path.name for path in Path().iterdir()} == {"paper.docx", "paper.linked.docx"}
    assert Path("paper.docx").read_bytes() == PAPER


def test_the_input_is_replaced_when_named_and_keeps_its_permissions() -> None:
    Path("paper.docx").chmod(0o600)
    assert attestary_link("paper.docx", "-o", "paper.docx").returncode == 0
    assert len(links(Path("paper.docx").read_bytes())) == 1
    assert Path("paper.docx").stat().st_mode & 0o777 == 0o600


def test_the_sample_manuscript_links_without_findings() -> None:
    assert attestary_link(str(SAMPLE), "-o", "out.docx").stdout == "out.docx: 10 links, 0 findings\n"
    assert texts(Path("out.docx").read_bytes()) == texts(SAMPLE.read_bytes())


def test_bad_files_do_not_stop_the_rest() -> None:
    Path("notes.docx").write_text("plain text")
    result = attestary_link("notes.docx", "absent.docx", "paper.docx", "--out-dir", "out", "--report", "report.json")
    assert result.returncode == 1
    assert "notes.docx: The file is not a zip" in result.stderr
    assert "absent.docx: It cannot be read: No such file" in result.stderr
    assert [path.name for path in Path("out").iterdir()] == ["paper.docx"]
    files = json.loads(Path("report.json").read_text())["files"]
    assert [(file["reason"], file["linkCount"]) for file in files] == [("not-a-zip", 0), ("file-system", 0), (None, 1)]


def test_the_html_report_shows_findings_in_their_sentences() -> None:
    attestary_link("paper.docx", "--report", "report.html")
    page = Path("report.html").read_text()
    assert "The bibliography has no reference 9." in page
    assert "and &lt;b&gt;[<mark>9</mark>]" in page


def test_the_report_is_the_same_in_every_process() -> None:
    entries = ["# References", "Wang L (2010) A.", "Wang Y (2010) B.", "Wong K (2010) C."]
    Path("paper.docx").write_bytes(docx("(Wang, 2010; Weng, 2010) and [1]", *entries))
    for seed in "12":
        attestary_link("paper.docx", "--report", f"{seed}.json", PYTHONHASHSEED=seed)
    assert Path("1.json").read_text() == Path("2.json").read_text()


def test_settings_are_honoured_and_a_misspelled_one_is_named() -> None:
    result = attestary_link("paper.docx", "--settings", '{"refs": false, "colour": "red"}')
    assert "0 links" in result.stdout
    assert "no setting 'colour'" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["other.docx", "-o", "out.docx"], "use --out-dir"),
        (["--out-dir", "."], "would be overwritten"),
        (["old/paper.docx", "--out-dir", "out"], "both be written"),
        (["--report", "report.txt"], ".json or .html"),
        (["--settings", '{"linkColor": "blue"}'], "linkColor"),
    ],
)
def test_misuse_exits_with_2_before_anything_is_written(arguments: list[str], message: str) -> None:
    result = attestary_link("paper.docx", *arguments)
    assert (result.returncode, message in result.stderr) == (2, True)
    assert [path.name for path in Path().iterdir()] == ["paper.docx"]


def test_crossref_adds_dois_and_comments_on_a_retraction() -> None:
    Path("paper.docx").write_bytes(
        docx("(Okafor & Lindqvist 2019; Marlow 2020)", "# References", RETRACTED_ENTRY, SOUND_ENTRY)
    )
    with FakeCrossref() as server:
        settings = '{"crossref": true, "doi": true, "comments": true}'
        result = attestary_link("paper.docx", "--settings", settings, ATTESTARY_CROSSREF_URL=server.url)
    assert result.returncode == 0, result.stderr
    linked = Path("paper.linked.docx").read_bytes()
    assert links(linked)[-1][1] == f"https://doi.org/{SOUND['DOI']}"
    assert "has been retracted" in texts(linked, "word/comments.xml")[0]


def test_a_reviewed_report_is_applied_to_the_very_file_that_was_reviewed() -> None:
    attestary_link("paper.docx", "--settings", '{"linkColor": "#112233"}', "--report", "report.json")
    report = json.loads(Path("report.json").read_text())
    report["files"][0]["decisions"] = [
        {"refId": "m1", "status": "skipped"},
        {"refId": "m2", "status": "retargeted", "targetId": "b2"},
    ]
    Path("report.json").write_text(json.dumps(report), encoding="utf-8-sig")
    Path("renamed.docx").write_bytes(PAPER)
    Path("edited.docx").write_bytes(docx("Known [2] and [1].", *numbered_references(2)))
    result = attestary_link("renamed.docx", "edited.docx", "--decisions", "report.json")

    linked = Path("renamed.linked.docx").read_bytes()
    assert [(text, target[:10]) for text, target in links(linked)] == [("9", "2. Author2")]
    assert b"112233" in unzipped(linked)["word/document.xml"]
    assert (result.returncode, Path("edited.linked.docx").exists()) == (1, False)
    assert "edited.docx: The report is not about this file" in result.stderr
