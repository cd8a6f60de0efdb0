"""A packet of 60 exhibits and 600 pages: its time, and the memory of the server and of the process that binds it."""

import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from PIL import Image, ImageChops, ImageDraw, ImageFont

from tests.benchmarks.processes import descendants, megabytes, proportional_megabytes
from tests.cases.cases import Case
from tests.cases.exhibit_files import pdf_file
from tests.conversion.samples import saved
from tests.harness.server import Server

LARGEST_PART = 12_000_000
WORDS = ("award", "jury", "research", "published", "international", "member", "the", "of", "her", "work")


def scanned_page(chance):
    """Letter paper at 300 dots to the inch, in grey, with a scanner's grain."""
    page, font = Image.new("L", (2550, 3300), 245), ImageFont.load_default(42)
    for top in range(300, 3000, 110):
        ImageDraw.Draw(page).text((300, top), " ".join(chance.choices(WORDS, k=12)), 20, font)
    return ImageChops.add(page, Image.effect_noise(page.size, 2), offset=-128)


def measure(server, case, name, query=""):
    started, peak, resident = time.perf_counter(), 0, 0
    with ThreadPoolExecutor() as pool:
        asked = pool.submit(case.send, "GET", f"/packet{query}", timeout=300)
        while not asked.done():
            processes = [server.process.pid, *descendants(server.process.pid)]
            peak = max(peak, sum(map(proportional_megabytes, processes)))
            resident = max(resident, sum(map(megabytes, processes)))
            time.sleep(0.05)
    packet, seconds = asked.result().raise_for_status().content, time.perf_counter() - started
    sizes = [part.file_size for part in ZipFile(BytesIO(packet)).infolist()] if query else [len(packet)]
    files = f"{sum(sizes) / 1e6:.0f} MB in {len(sizes)} of at most {max(sizes) / 1e6:.1f} MB"
    print(f"{name}: {files}, {seconds:.1f} s, peak {peak:.0f} MB (PSS), {resident:.0f} MB (RSS)", flush=True)


def main():
    chance = random.Random(1)
    first, *rest = (scanned_page(chance) for _ in range(10))
    scans = saved(first, "PDF", save_all=True, append_images=rest, resolution=300, quality=70)
    parts = f"?maxBytes={LARGEST_PART}"
    runs = [
        (pdf_file("Paper", pages=10), {"Text": ""}),
        (scans, {"Scans in parts": parts, "Recompressed": f"{parts}&recompress=true", "Scans whole": ""}),
    ]
    for file, queries in runs:
        with tempfile.TemporaryDirectory() as folder, Server(Path(folder), workers=1) as server:
            case = Case(server.client(server.user().token, checked=False))
            for number in range(60):
                case.document(group=number % 10, file=file)
            for name, query in queries.items():
                measure(server, case, name, query)
