"""The port as the server calls it: each conversion in a capped process."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn

from attestary.commands.ports.conversion import MAX_IMPORT_BYTES, Converter
from attestary.domain.errors import Malformed, TooLarge, Unavailable, Unprocessable
from attestary.infra.conversion.confinement import NETWORK_VERSION, landlock_version, run_confined
from attestary.infra.conversion.converter import ProcessConverter
from attestary.infra.conversion.libreoffice import convert
from tests.conversion.engines import imported, needs_libreoffice, opened, page_texts
from tests.conversion.samples import BRIEF, picture, saved, scan
from tests.fakes.loopback import Loopback, Reply
from tests.harness.waiting import eventually

converter: Converter = ProcessConverter()
RTF = rb"{\rtf1 Memo}"


class Pictures(Loopback):
    def __init__(self):
        super().__init__()
        self.asked = []

    def serve(self, target, headers, body):
        self.asked.append(target)
        return Reply(200, picture(), {"Content-Type": "image/png"})


@pytest.fixture
def outside(tmp_path):
    """A picture on a web server and on the disk, neither of which a converter may read."""
    (tmp_path / "seal.png").write_bytes(picture())
    with Pictures() as server:
        yield [f"{server.url}/seal.png", (tmp_path / "seal.png").as_uri(), str(tmp_path / "seal.png")]
        assert server.asked == []


@pytest.fixture
def stuck_office(tmp_path, monkeypatch):
    """A LibreOffice that never finishes. Gives the file in which it leaves its process id."""
    program = tmp_path / "soffice"
    program.write_text(f"#!/bin/sh\necho $$ > {tmp_path}/id.new\nmv {tmp_path}/id.new {tmp_path}/id\nexec sleep 60\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return tmp_path / "id"


def has_ended(id_file):
    state = subprocess.run(["ps", "-o", "stat=", "-p", id_file.read_text().strip()], capture_output=True, text=True)
    return state.stdout.strip()[:1] in ("", "Z")


def test_a_document_goes_out_and_comes_back_and_leaves_no_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    html = BRIEF + '<img src="/images/1" alt="Seal">'
    again = converter.import_file(converter.export_docx(html, "Brief", {"/images/1": picture()}), "brief.docx")
    assert (again.html_with(lambda image: "/images/1"), again.title) == (html, "Brief")
    pdf = converter.export_pdf("<p>Half a pair: \ud83d</p>", "Brief", page_numbers=False, paper="a4")
    assert (page_texts(pdf), round(opened(pdf).pages[0].mediabox.width)) == (["Half a pair: ?"], 595)
    assert list(tmp_path.iterdir()) == []


def test_an_export_fetches_no_address_and_reads_no_file(outside):
    images = "".join(f'<image href="{address}" width="90" height="90"/>' for address in outside)
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90">{images}</svg>'.encode()
    html = "".join(f'<img src="{address}"><link rel="stylesheet" href="{address}">' for address in outside)
    pdf = converter.export_pdf(html + '<img src="svg">', "", {"svg": svg}, page_numbers=False)
    assert page_texts(pdf)[0].count("[Image not included]") == 4
    assert not any("media" in name for name in ZipFile(BytesIO(converter.export_docx(html, ""))).namelist())


@needs_libreoffice
def test_a_word_file_becomes_a_pdf_without_the_pictures_that_it_only_links_to(outside):
    document = docx.Document()
    document.add_paragraph("Letter of support")
    for address in outside:
        [blip] = document.add_picture(BytesIO(picture(size=(50, 50))))._inline.xpath(".//a:blip")
        del blip.attrib[qn("r:embed")]
        blip.set(qn("r:link"), document.part.relate_to(address, RELATIONSHIP_TYPE.IMAGE, is_external=True))
    pdf = convert(saved(document), "docx", "pdf")
    assert page_texts(pdf)[0].startswith("Letter of support")
    assert all(each.image.size != (320, 120) for each in opened(pdf).pages[0].images)
    assert imported(saved(document), "a.docx").images == {}


@needs_libreoffice
@pytest.mark.skipif(not landlock_version(), reason="this system has no Landlock")
def test_an_rtf_file_cannot_pull_in_a_picture_from_outside(outside):
    fields = "".join(rf'{{\field{{\*\fldinst INCLUDEPICTURE "{address}" \\d}}{{\fldrslt }}}}' for address in outside)
    result = converter.import_file(rf"{{\rtf1 Memo{fields}}}".encode(), "a.rtf")
    assert (result.html, result.images) == ("<p>Memo</p>", {})


@pytest.mark.skipif(landlock_version() < NETWORK_VERSION, reason="this system's Landlock does not cover connections")
def test_a_confined_program_runs_but_cannot_connect(outside, tmp_path):
    script = f"import urllib.request as web; open({str(tmp_path / 'ran')!r}, 'w'); web.urlopen({outside[0]!r})"
    run_confined([sys.executable, "-c", script], [Path(sys.prefix), Path(sys.base_prefix)])
    assert (tmp_path / "ran").exists()


def test_refusals_keep_their_kind():
    with pytest.raises(Malformed, match="cannot be read"):
        converter.import_file(picture()[:40], "a.png")
    with pytest.raises(TooLarge, match="50 MB"):
        converter.import_file(bytes(MAX_IMPORT_BYTES + 1), "a.txt")


@pytest.mark.parametrize(("data", "program"), [(RTF, "LibreOffice"), (saved(scan(), "png"), "Tesseract")], ids=["", ""])
def test_an_absent_program_is_named(data, program, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Unavailable, match=program):
        converter.import_file(data, "upload")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_the_memory_cap():
    with pytest.raises(Unprocessable, match="100 MB of memory"):
        ProcessConverter(megabytes=100).export_docx('<img src="a">', "", {"a": picture("JPEG", size=(6000, 6000))})


@pytest.fixture
def clock(monkeypatch):
    """Time stands still for whoever waits on a process, until the test moves it. So a slow start uses up no cap."""
    clock = SimpleNamespace(seconds=0)
    monkeypatch.setattr(subprocess, "_time", lambda: clock.seconds)
    return clock


def test_the_time_cap_ends_the_program_too_and_the_queue_is_bounded(stuck_office, clock):
    strict = ProcessConverter(seconds=2, at_once=1, waiting=0)
    with ThreadPoolExecutor() as threads:
        first = threads.submit(strict.import_file, RTF, "a.rtf")
        eventually(stuck_office.exists)
        with pytest.raises(Unavailable, match="Too many"):
            strict.import_file(b"words", "a.txt")
        assert not has_ended(stuck_office)
        clock.seconds = 2.1
        with pytest.raises(Unprocessable, match="more than 2 seconds"):
            first.result(timeout=30)
    eventually(lambda: has_ended(stuck_office))
    assert strict.import_file(b"words", "a.txt").html == "<p>words</p>"


def test_a_conversion_ends_with_its_server(stuck_office, tmp_path):
    script = f"from {ProcessConverter.__module__} import ProcessConverter as C; C().import_file({RTF!r}, '')"
    with subprocess.Popen([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)}) as server:
        eventually(stuck_office.exists)
        server.kill()
    eventually(lambda: has_ended(stuck_office))
