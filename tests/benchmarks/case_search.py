"""A search of a case of 600 scanned pages, beside one of 60.

Each page is a picture with a layer of text, as a scanner's own OCR leaves it. A search costs the same however the text
was got, and OCR of 600 full pages would take half an hour.
"""

import json
import tempfile
import time
from io import BytesIO
from itertools import islice
from pathlib import Path
from statistics import median

from pypdf import PdfReader, PdfWriter

from tests.benchmarks.timing import seconds
from tests.cases.cases import Case
from tests.cases.printed_pages import scanned, typeset
from tests.harness.places import SHARED
from tests.harness.server import Server

QUERIES = "patients", "cancer risk", '"of the patients"', "zanzibar", "unheardof"
ROUNDS = 40


def scan_of(pages):
    pdf = typeset(*pages)
    writer = PdfWriter(clone_from=BytesIO(scanned(pdf, dots=20)))
    for picture, layer in zip(writer.pages, PdfReader(BytesIO(pdf)).pages, strict=True):
        picture.merge_page(layer, over=False)
    writer.write(saved := BytesIO())
    return saved.getvalue()


def case_of(client, pages, in_a_file):
    case = Case(client)
    for start in range(0, len(pages), in_a_file):
        case.document(file=scan_of(pages[start : start + in_a_file]))
    while not (reading := case.ok("GET", "/reading"))["done"]:
        time.sleep(0.5)
    assert sum(one["pagesRead"] for one in reading["files"]) == len(pages)
    return case


def main():
    with (SHARED / "library" / "articles.jsonl").open() as lines:
        abstracts = [" ".join(json.loads(line)["abstract"].split()) for line in islice(lines, 600)]
    pages = [f"{abstracts[at % len(abstracts)]} {abstracts[-at % len(abstracts) - 1]}"[:2800] for at in range(600)]
    pages[7] += " Zanzibar."
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), workers=1) as server:
        client = server.client(server.user().token, checked=False)
        for in_a_file in 600, 10:
            cases = [case_of(client, pages[:count], in_a_file) for count in (60, 600)]
            print("One file:" if in_a_file == 600 else f"Files of {in_a_file} pages:")
            for query in QUERIES:
                rounds = [[seconds(case.ok, "GET", f"/search?q={query}") for case in cases] for _ in range(ROUNDS)]
                few, many = (median(times) * 1000 for times in zip(*rounds, strict=True))
                print(f"  {query:18} 60 pages {few:5.1f} ms, 600 pages {many:5.1f} ms: {many / few:.1f} times")
