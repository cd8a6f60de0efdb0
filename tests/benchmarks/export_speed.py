"""Export of a 100-page document to PDF and DOCX, beside headless LibreOffice converting the same HTML."""

import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from attestary.infra.conversion.converter import ProcessConverter
from tests.conversion.engines import opened
from tests.conversion.samples import long_brief

ROUNDS = 3
SECTIONS = 123


def seconds(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def libreoffice(folder, target):
    """Its profile is kept between runs, which spares it a second or so."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--infilter=HTML (StarWriter)", "--convert-to", target, "brief.html"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / f"brief.{target}").unlink()  # It exits with 0 even when it has made nothing.


def main():
    if not shutil.which("soffice"):
        print("Skipped: LibreOffice is not installed.")
        return
    html, converter = long_brief(SECTIONS), ProcessConverter()
    print(f"{len(opened(converter.export_pdf(html, 'Brief')).pages)} pages, from {len(html) // 1000} kB of HTML")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "brief.html").write_text(f'<!doctype html><meta charset="utf-8"><body>{html}</body>')
        libreoffice(folder, "pdf")
        for target, export in ("pdf", converter.export_pdf), ("docx", converter.export_docx):
            actions = partial(export, html, "Brief"), partial(libreoffice, folder, target)
            rounds = [[seconds(action) for action in actions] for _ in range(ROUNDS)]
            ours, theirs = (median(times) for times in zip(*rounds, strict=True))
            print(f"{target.upper()}: {ours:.2f} s, LibreOffice {theirs:.2f} s, ratio {ours / theirs:.2f}")
