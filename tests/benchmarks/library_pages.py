"""Whether a question about one page of an open-access PDF cites that page first, among PubMedQA's abstracts.

COLLECTIONS names a folder that has `pdfs`, where each is named by its DOI, with _ for /. A model wrote the questions,
each from a stretch of a page that was drawn at random.
"""

import os
import tempfile
from pathlib import Path
from statistics import fmean

from tests.benchmarks.library_accuracy import LONG_OFF_TOPIC, OFF_TOPIC, citations_for, fallbacks_of
from tests.benchmarks.library_collections import FOLDER, pubmedqa
from tests.harness.places import ROOT
from tests.harness.server import Server
from tests.library.samples import import_articles

QUESTIONS = {"tuned on": "page_questions.tsv", "held out": "page_questions_held_out.tsv"}


def measure(name, client):
    for part, file in QUESTIONS.items():
        rows = [line.split("\t") for line in (ROOT / "tests" / "library" / file).read_text().splitlines()]
        pairs = [
            ((doi, int(page)), [(one.get("doi"), one.get("page")) for one in citations_for(client, text)])
            for doi, page, text in rows
        ]
        print(
            f"{name}, {len(pairs)} questions {part}:",
            f"the page first {fmean([right] == places[:1] for right, places in pairs):.1%},",
            f"the page cited {fmean(right in places for right, places in pairs):.1%},",
            f"fallback {fmean(not places for _, places in pairs):.1%}",
        )
    print(f"{name}: off-topic fallback {fallbacks_of(client, OFF_TOPIC + LONG_OFF_TOPIC):.1%}", flush=True)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), None, 1, ATTESTARY_RATE_LIMITS="off") as server,
    ):
        import_articles(server, pubmedqa().articles).check_returncode()
        server.cli("library", "import", FOLDER / "pdfs").check_returncode()
        client = server.client(server.user().token, checked=False)
        measure("No model", client)
        if os.environ.get("MODELS") != "0":
            server.cli("library", "model").check_returncode()
            measure("With a model", client)
