"""Export of a 100-page document over HTTP, beside headless LibreOffice on the same HTML, and reads meanwhile."""

import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from tests.benchmarks.timing import seconds
from tests.conversion.engines import opened
from tests.conversion.samples import long_brief
from tests.documents.team import Doc
from tests.harness.server import Server

ROUNDS = 3
SECTIONS = 123
PAUSE_SECONDS = 0.01


def libreoffice(folder, target):
    """Its profile is kept between runs, which spares it a second or so."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--infilter=HTML (StarWriter)", "--convert-to", target, "brief.html"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / f"brief.{target}").unlink()  # It exits with 0 even when it has made nothing.


def reads_during(action, read):
    with ThreadPoolExecutor(1) as pool:
        running, times = pool.submit(action), []
        while not running.done():
            times.append(1000 * seconds(read))
            time.sleep(PAUSE_SECONDS)
        running.result()
    return f"{len(times)} reads, median {median(times):.1f} ms, slowest {max(times):.1f} ms"


def compare(server, folder):
    html, doc = long_brief(SECTIONS), Doc(server.user(), title="Brief")
    exporter, reader = (server.client(doc.client.token, checked=False) for _ in range(2))

    def export(target):
        return exporter.post(f"{doc.path}/export/{target}", json={"html": html}).raise_for_status().content

    print(f"{len(opened(export('pdf')).pages)} pages, from {len(html) // 1000} kB of HTML, on one web process")
    (folder / "brief.html").write_text(f'<!doctype html><meta charset="utf-8"><body>{html}</body>')
    libreoffice(folder, "pdf")
    read = partial(reader.ok, "GET", doc.path)
    print(f"At rest: {reads_during(partial(time.sleep, 1), read)}")
    for target in "pdf", "docx":
        actions = partial(export, target), partial(libreoffice, folder, target)
        rounds = [[seconds(action) for action in actions] for _ in range(ROUNDS)]
        ours, theirs = (median(times) for times in zip(*rounds, strict=True))
        print(f"{target.upper()}: {ours:.2f} s, LibreOffice {theirs:.2f} s, ratio {ours / theirs:.2f}")
        print(f"  meanwhile: {reads_during(actions[0], read)}")


def main():
    if not shutil.which("soffice"):
        print("Skipped: LibreOffice is not installed.")
        return
    with tempfile.TemporaryDirectory() as name, Server(Path(name), workers=1) as server:
        compare(server, Path(name))
