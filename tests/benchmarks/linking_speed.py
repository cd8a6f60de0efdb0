"""POST /hyperlink over HTTP beside python-docx opening each article, reading its paragraphs and saving it."""

import copy
import tempfile
from io import BytesIO
from pathlib import Path
from statistics import median

import docx

from tests.benchmarks.processes import descendants, megabytes
from tests.benchmarks.timing import seconds
from tests.harness.manuscripts import send
from tests.harness.places import SHARED
from tests.harness.server import Server

ROUNDS = 5


def open_read_save(data):
    document = docx.Document(BytesIO(data))
    for paragraph in document.paragraphs:
        _ = paragraph.text
    document.save(BytesIO())


def repeated(data, times):
    """The article with all that precedes its references, and then its references, each so many times over."""
    document = docx.Document(BytesIO(data))
    heading = [paragraph for paragraph in document.paragraphs if paragraph.text == "References"][-1]._p
    body, entries = list(heading.itersiblings(preceding=True))[::-1], list(heading.itersiblings())[:-1]
    for _ in range(times - 1):
        for block in body:
            heading.addprevious(copy.deepcopy(block))
        for entry in entries:
            document.element.body[-1].addprevious(copy.deepcopy(entry))
    document.save(saved := BytesIO())
    return saved.getvalue()


def main():
    articles = sorted((path.read_bytes() for path in SHARED.glob("linking/*.docx")), key=len)
    if not articles:
        print("Skipped: ../shared/linking is absent.")
        return
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), workers=1) as server:
        client = server.client(server.user().token, checked=False)

        def link(data):
            send(client, "/hyperlink", data).raise_for_status()

        def timed(data, *actions):
            rounds = [[seconds(action, data) for action in actions] for _ in range(ROUNDS)]
            return [median(times) for times in zip(*rounds, strict=True)]

        pairs = [timed(data, link, open_read_save) for data in articles]
        ours, theirs = (sum(times) / len(times) for times in zip(*pairs, strict=True))
        worst = max(one / other for one, other in pairs)
        print(f"{len(pairs)} articles: {ours * 1000:.0f} ms each, python-docx {theirs * 1000:.0f} ms", end="")
        print(f", ratio {ours / theirs:.2f} (worst article {worst:.2f})")
        for name, data in ("median", articles[len(articles) // 2]), ("largest", articles[-1]):
            [once], [tenfold] = timed(data, link), timed(repeated(data, 10), link)
            print(f"The {name} article ten times over: {tenfold * 1000:.0f} ms, {tenfold / once:.1f} times as long")
        [worker] = descendants(server.process.pid)
        print(f"Peak memory of the worker: {megabytes(worker, 'VmHWM'):.0f} MB")
