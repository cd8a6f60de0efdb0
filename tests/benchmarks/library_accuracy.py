"""Ranking and fallbacks on four public collections, with one set of settings, beside bm25s with a stemmer.

MODELS=0 leaves out the embedding model, and DATABASE=PostgreSQL changes the database.
"""

import os
import tempfile
from contextlib import ExitStack
from itertools import cycle
from math import log2
from pathlib import Path
from statistics import fmean

from tests.benchmarks.library_collections import cacm, cranfield, pubmedqa, time_magazine
from tests.harness.places import ROOT
from tests.harness.postgres import Postgres
from tests.harness.server import Server
from tests.library.samples import import_articles

# A model wrote these.
OFF_TOPIC, LONG_OFF_TOPIC = (
    (ROOT / "tests" / "library" / name).read_text().splitlines() for name in ("off_topic.txt", "off_topic_long.txt")
)
SMALL_TALK = (
    "Hi, I'm putting together a talk for my colleagues next week and could use some help. {} Any pointers, thanks!",
    "My supervisor asked me about this yesterday and I honestly had no idea what to tell her. {}",
    "{} I have been reading around for a while but keep finding conflicting answers, so what does the evidence say?",
)
LONGEST_QUESTION = 500
FROM_EACH_OTHER_FIELD = 50


def ndcg_at_10(ranked, relevant):
    gain = sum(1 / log2(place + 2) for place, one in enumerate(ranked[:10]) if one in relevant)
    return gain / sum(1 / log2(place + 2) for place in range(min(10, len(relevant))))


def baseline(collection):
    """Over the same fields, with its own English stop words."""
    import bm25s
    from Stemmer import Stemmer

    def tokens(texts):
        return bm25s.tokenize(texts, stopwords="en", stemmer=Stemmer("english"), show_progress=False)

    articles, engine = collection.articles, bm25s.BM25()
    texts = [
        " ".join([one.get("title", ""), one["abstract"], *one["mesh"], *one.get("authors", ())]) for one in articles
    ]
    engine.index(tokens(texts), show_progress=False)
    rankings, _ = engine.retrieve(tokens([text for text, _ in collection.questions]), k=10, show_progress=False)
    return fmean(
        ndcg_at_10([articles[at]["pmid"] for at in ranking], relevant)
        for ranking, (_, relevant) in zip(rankings, collection.questions, strict=True)
    )


def ranking_of(client, questions):
    def ranked(text):
        reply = client.ok("GET", "/api/articles/search", params={"query": text[:LONGEST_QUESTION]})
        return [one["pmid"] for one in reply["results"]]

    return fmean(ndcg_at_10(ranked(text), relevant) for text, relevant in questions)


def citations_for(client, text):
    return client.ok("POST", "/api/ask", {"message": text[:LONGEST_QUESTION]})["citations"]


def fallbacks_of(client, texts):
    return fmean(not citations_for(client, text) for text in texts)


def measure(client, collection, others, peer):
    own = [text for text, _ in collection.questions]
    asked = {
        "answerable": own,
        "with small talk": [form.format(text) for form, text in zip(cycle(SMALL_TALK), own[:100], strict=False)],
        "off topic": OFF_TOPIC,
        "long off topic": LONG_OFF_TOPIC,
        "of other fields": [text for other in others for text, _ in other.questions[:FROM_EACH_OTHER_FIELD]],
    }
    ours = ranking_of(client, collection.questions)
    fallbacks = ", ".join(f"{name} {fallbacks_of(client, texts):.1%}" for name, texts in asked.items())
    return f"nDCG@10 {ours:.3f}, bm25s {peer:.3f}, ratio {ours / peer:.3f}. Fallback: {fallbacks}"


def main():
    collections = [pubmedqa(), cranfield(), cacm(), time_magazine()]
    for collection in collections:
        with ExitStack() as stack:
            url = stack.enter_context(Postgres()).new_database() if os.environ.get("DATABASE") == "PostgreSQL" else None
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            server = stack.enter_context(Server(folder, url, 1, ATTESTARY_RATE_LIMITS="off"))
            import_articles(server, collection.articles).check_returncode()
            client, peer = server.client(server.user().token, checked=False), baseline(collection)
            others = [other for other in collections if other is not collection]
            print(f"{collection.name}, no model: {measure(client, collection, others, peer)}", flush=True)
            if os.environ.get("MODELS") != "0":
                server.cli("library", "model").check_returncode()
                print(f"{collection.name}, with a model: {measure(client, collection, others, peer)}", flush=True)
