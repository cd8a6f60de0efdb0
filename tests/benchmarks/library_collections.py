"""Public test collections, as articles and as questions with the ids of the articles that answer them.

COLLECTIONS names a folder with `cranfield`, `cacm` and `time` in it, each with its original files.
"""

import csv
import json
import os
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from tests.harness.places import SHARED

FOLDER = Path(os.environ.get("COLLECTIONS", SHARED / "library"))
PUBMEDQA = SHARED / "library"


class Collection(NamedTuple):
    name: str
    articles: list[dict]  # Each one's number stands in for a PMID.
    questions: list[tuple[str, set[str]]]


def pubmedqa():
    with (PUBMEDQA / "questions.dev.tsv").open() as table:
        rows = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    with (PUBMEDQA / "articles.jsonl").open() as lines:
        return Collection("PubMedQA", [*map(json.loads, lines)], [(text, {pmid}) for text, pmid in rows])


def cranfield():
    """Its judgments count the questions from 1, and mark with -1 the paper that each question came from."""
    folder, relevant = FOLDER / "cranfield", defaultdict(set)
    for question, article, grade in map(str.split, (folder / "cranqrel").read_text().splitlines()):
        if int(grade) > 0:
            relevant[int(question)].add(article)
    questions = [(_line(one["W"]), relevant[at]) for at, one in enumerate(_records(folder / "cran.qry"), 1)]
    return Collection("Cranfield", _articles(folder / "cran.all.1400"), questions)


def cacm():
    folder, relevant = FOLDER / "cacm", defaultdict(set)
    for question, article, *_ in map(str.split, (folder / "qrels.text").read_text().splitlines()):
        relevant[int(question)].add(article.lstrip("0"))
    questions = [(_line(one["W"]), relevant[int(one["I"])]) for one in _records(folder / "query.text")]
    return Collection("CACM", _articles(folder / "cacm.all"), [one for one in questions if one[1]])


def time_magazine():
    """World news of 1963, in everyday words and in capitals. Its judgments count the articles from 1."""

    def texts(name):
        return [_line(text) for text in re.split(r"(?m)^\*.*$", (FOLDER / "time" / name).read_text()) if text.strip()]

    lines = filter(None, map(str.split, (FOLDER / "time" / "TIME.REL").read_text().splitlines()))
    questions = [(text, set(relevant)) for text, (_, *relevant) in zip(texts("TIME.QUE"), lines, strict=True)]
    articles = [{"pmid": str(at), "abstract": text, "mesh": []} for at, text in enumerate(texts("TIME.ALL"), 1)]
    return Collection("Time", articles, questions)


def _articles(path):
    return [
        {
            "pmid": one["I"],
            "title": _line(one["T"]),
            "abstract": _line(one["W"]),
            "authors": [name for name in one["A"].splitlines() if name.strip()],
            "mesh": [_line(topic) for topic in one["K"].split(",") if topic.strip()],
        }
        for one in _records(path)
        if _line(one["T"] + one["W"])
    ]


def _records(path):
    """SMART's format: `.I` and a number start a record, and a line such as `.T` a field."""
    for block in re.split(r"(?m)^\.I ", path.read_text())[1:]:
        number, *parts = re.split(r"(?m)^\.([A-Z])\s*$", block)
        fields = defaultdict(str, I=number.strip())
        for tag, text in zip(parts[::2], parts[1::2], strict=True):
            fields[tag] += text
        yield fields


def _line(text):
    return " ".join(text.split())
