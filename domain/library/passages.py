"""The sentences of an abstract that bear most on a question."""

import re
from collections.abc import Mapping

from attestary.domain.library.terms import terms_of

LONGEST_PASSAGE = 700

_SENTENCE_END = re.compile(r"(?<=[.!?])(?<!\bvs\.)(?<!\bal\.)(?<!\.\w\.)\s+(?=[^\sa-z])|(?<=[。！？])|\n+")


def sentences_of(text: str) -> list[str]:
    return [sentence.strip() for sentence in _SENTENCE_END.split(text) if sentence.strip()]


def best_passage(text: str, weights: Mapping[str, float]) -> str:
    """One stretch of the text, word for word.

    An abstract opens by restating the question and closes with what was found, so later sentences count for more.
    """
    sentences = sentences_of(text)
    if not sentences:
        return ""
    shared = [sum(weights.get(term, 0) for term in set(terms_of(sentence))) for sentence in sentences]
    best = max(range(len(sentences)), key=lambda at: shared[at] * (0.35 + at / len(sentences)))
    start = text.index(sentences[best])
    passage = sentences[best]
    if following := sentences[best + 1 : best + 2]:
        both = text[start : text.index(following[0], start + len(passage)) + len(following[0])]
        passage = both if "\n" not in both and len(both) <= LONGEST_PASSAGE else passage
    return passage[:LONGEST_PASSAGE]
