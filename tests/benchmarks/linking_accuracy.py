"""Links published articles and scores the result against their publishers' own links.

    python -m tests.benchmarks.linking_accuracy [CORPUS] [--errors]

It also prints the engine's processor time beside python-docx's for opening, reading and saving the same files.
"""

import argparse
import io
import runpy
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import docx

from attestary.commands.linking.manuscripts import link_manuscript, scan_manuscript
from attestary.domain.linking.settings import LinkSettings
from attestary.infra.docx.manuscript import open_manuscript

CORPUS = Path(__file__).resolve().parents[3] / "shared" / "linking"


def link(data: bytes) -> bytes:
    return link_manuscript(scan_manuscript(open_manuscript, data, LinkSettings())).docx


def read_and_save(data: bytes) -> list[str]:
    document = docx.Document(io.BytesIO(data))
    document.save(io.BytesIO())
    return [paragraph.text for paragraph in document.paragraphs]


def score(corpus: Path, errors: bool = False) -> dict[str, tuple[float, float, int]]:
    """Precision, recall and the number of publishers' links in each group, by the corpus's own scorer."""
    with tempfile.TemporaryDirectory() as folder:
        for article in corpus.glob("*.docx"):
            Path(folder, article.name).write_bytes(link(article.read_bytes()))
        return runpy.run_path(str(corpus / "score.py"))["score"](corpus, Path(folder), errors)


def seconds(work: Callable[[bytes], object], article: bytes) -> float:
    start = time.process_time()
    work(article)
    return time.process_time() - start


def main(given=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=CORPUS)
    parser.add_argument("--errors", action="store_true", help="list each wrong and missed link")
    arguments = parser.parse_args(given)
    if not (arguments.corpus / "score.py").exists():
        print(f"Skipped: there is no corpus at {arguments.corpus}.")
        return
    for group, (precision, recall, wanted) in score(arguments.corpus, arguments.errors).items():
        print(f"{group:20} precision {precision:.2%}  recall {recall:.2%}  of {wanted}")
    articles = [path.read_bytes() for path in arguments.corpus.glob("*.docx")]
    pairs = [[seconds(work, article) for work in (link, read_and_save)] for article in articles]
    ours, theirs = (1000 * sum(times) / len(articles) for times in zip(*pairs, strict=True))
    print(f"{ours:.0f} ms an article; python-docx {theirs:.0f} ms; ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])
