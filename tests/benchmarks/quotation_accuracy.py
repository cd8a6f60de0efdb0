"""True and altered quotations of text PDFs and of poor scans: how many of each the checks flag.

The prose is that of the .txt files in the folder $PROSE, if it is set, and the library sample's abstracts. $SEED picks
the passages and the quotations.
"""

import json
import os
import random
import re
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.cases.cases import Case
from tests.cases.printed_pages import scanned
from tests.cases.seeded_quotations import flagged, printed, quotations
from tests.harness.places import SHARED
from tests.harness.server import Server

WORDS, EACH = 900, 25  # In an exhibit; and its true quotations, and its altered ones.
MARGINS = '#set page(margin: 1in, header: [Office of the Registrar #h(1fr) File 2291], numbering: "1 of 1")\n'
LAYOUTS = (
    '#set text(font: "Liberation Serif", size: 12pt)',
    '#set text(font: "Libertinus Serif", size: 12pt, hyphenate: true)\n#set par(justify: true)\n#set page(columns: 2)',
    '#set text(font: "Liberation Sans", size: 11pt)\n#set par(leading: 1.2em)',
    '#set text(font: "New Computer Modern", size: 12pt)\n#set par(justify: true, first-line-indent: 2em)',
    '#set text(font: "Liberation Mono", size: 11pt)',
    '#set text(font: "DejaVu Serif", size: 10.5pt, hyphenate: true)\n#set par(justify: true, leading: 1em)',
)
SCANS = {
    "text": None,
    "office scan": {"dots": 200, "tilt": 1, "blur": 0.6, "noise": 8, "quality": 60},
    "poor scan": {"dots": 150, "tilt": 2, "blur": 0.8, "noise": 12, "quality": 35},
}


def books():
    """Each as its paragraphs. The start and the end of a file are a licence, and no prose."""
    with (SHARED / "library" / "articles.jsonl").open() as lines:
        yield [" ".join(json.loads(line)["abstract"].split()) for line in lines]
    for path in sorted(Path(os.environ["PROSE"]).glob("*.txt")) if "PROSE" in os.environ else ():
        blocks = (" ".join(block.replace("_", "").split()) for block in re.split(r"\n\s*\n", path.read_text()))
        paragraphs = [block for block in blocks if len(block) > 300]
        yield paragraphs[len(paragraphs) // 10 : -len(paragraphs) // 5]


def passage(paragraphs, chance):
    chosen = []
    for paragraph in paragraphs[chance.randrange(len(paragraphs) - 15) :]:
        if sum(len(one.split()) for one in chosen) < WORDS:
            chosen.append(paragraph)
    return chosen


def main():
    chance, sources = random.Random(int(os.environ.get("SEED", 3))), list(books())
    totals, hits = Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        client, exhibits = server.client(server.user().token, checked=False), []
        for form, scan in SCANS.items():
            for layout in LAYOUTS:
                pdf, placed = printed(passage(sources[len(exhibits) % len(sources)], chance), MARGINS + layout)
                case = Case(client)
                case.document(file=scanned(pdf, **scan, seed=chance.random()) if scan else pdf)
                exhibits.append((form, case, quotations(placed, 1, EACH, chance.random())))
        for form, case, quoted in exhibits:
            while not case.ok("GET", "/reading")["done"]:
                time.sleep(0.5)
            for one, findings in zip(quoted, flagged(case, quoted), strict=True):
                for group in (form, "all"):
                    totals[group, one.is_true] += 1
                    hits[group, one.is_true] += bool(findings)
                if bool(findings) == one.is_true:
                    print(f"  {form}, {one.kind}: {findings[0]['text'] if findings else one.sentence}")
    for group in (*SCANS, "all"):
        shares = (
            f"{hits[group, kind]:4} of {totals[group, kind]} ({hits[group, kind] / totals[group, kind]:.1%})"
            for kind in (False, True)
        )
        print(f"{group:12} altered and flagged", next(shares), "  true and flagged", next(shares))
