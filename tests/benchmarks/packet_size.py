"""A packet of 60 exhibits and 600 pages: its time, and the memory of the server and of the process that binds it."""

import os
import tempfile
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmarks.processes import descendants, megabytes
from tests.cases.cases import Case
from tests.cases.exhibit_files import pdf_file
from tests.harness.server import Server

KILOBYTES_A_PAGE = 0, 300  # Text, and about what a scanned page takes.


def main():
    for kilobytes in KILOBYTES_A_PAGE:
        with tempfile.TemporaryDirectory() as folder, Server(Path(folder), workers=1) as server:
            case = Case(server.client(server.user().token, checked=False))
            for number in range(60):
                padding = b64encode(os.urandom(kilobytes * 768))
                case.document(group=number % 10, file=pdf_file(f"Paper {number}", pages=10, padding=padding))
            started, peak = time.perf_counter(), 0
            with ThreadPoolExecutor() as pool:
                packet = pool.submit(case.send, "GET", "/packet")
                while not packet.done():
                    peak = max(peak, sum(map(megabytes, descendants(server.process.pid))))
                    time.sleep(0.01)
            size, seconds = len(packet.result().raise_for_status().content) / 2**20, time.perf_counter() - started
            print(f"{kilobytes:4} kB a page: a packet of {size:.0f} MB in {seconds:.1f} s, peak {peak:.0f} MB in all")
