"""True and altered quotations of a printed text, each in a sentence that cites its page."""

import random
import re
from typing import NamedTuple

import pypdfium2 as pdfium

from tests.cases.printed_pages import typeset

FRAMES = (
    "The author wrote that “{}.” Exhibit {} at {}.",
    'She is quoted as follows: "{}" (Ex. {}, p. {}).',
    "Exhibit {1} at {2} states: “{0}.”",
    "The record has “{}” (see Exhibit {} at {}).",
)
NEGATIONS = ("not", "no", "never")


class Quoted(NamedTuple):
    kind: str
    is_true: bool
    sentence: str


def printed(paragraphs, setup):
    """A PDF, and each word with its page."""
    pdf = typeset("\n".join(paragraphs), setup=setup)
    words = " ".join(paragraphs).split()
    letters = [
        re.sub(r"\W|_", "", page.get_textpage().get_text_bounded(0, 60, 612, 732)) for page in pdfium.PdfDocument(pdf)
    ]
    pages, page, left = [], 1, len(letters[0])
    for word in words:
        if left <= 0 and page < len(letters):
            page, left = page + 1, left + len(letters[page])
        pages.append(page)
        left -= len(re.sub(r"\W|_", "", word))
    return pdf, list(zip(words, pages, strict=True))


def quotations(placed, exhibit, count, seed):
    """`count` true ones, and as many altered. One in eight runs over a page's end, if there is one."""
    chance, words = random.Random(seed), [word for word, _ in placed]
    turns = [at for at in range(30, len(placed) - 30) if placed[at][1] != placed[at - 1][1]]
    vocabulary = sorted({word for word in words if word.isalpha() and word.islower()})
    made = []
    while len(made) < 2 * count:
        length, is_true = chance.randint(6, 30), len(made) % 2 == 0
        is_over_a_turn = turns and chance.random() < 1 / 8
        start = (
            chance.choice(turns) - chance.randint(1, length - 1)
            if is_over_a_turn
            else chance.randrange(len(words) - length)
        )
        kind, change = chance.choice(list((LIBERTIES if is_true else ALTERATIONS).items()))
        original = words[start : start + length]
        if not re.search(r'["“”‘\[\]]|\.\s?\.|\*', " ".join(original)) and (
            changed := change(original, chance, vocabulary)
        ):
            sentence = chance.choice(FRAMES).format(" ".join(changed).strip(".,;:"), exhibit, placed[start][1])
            made.append(Quoted(kind, is_true, sentence))
    return made


def _at(test, change):
    """Changes one inner word that passes the test. It gives nothing if there is none."""

    def changed(words, chance, vocabulary):
        places = [at for at in range(1, len(words) - 1) if test(words[at])]
        if not places:
            return None
        at = chance.choice(places)
        new = change(words[at], chance, vocabulary)
        return None if new == [words[at]] else [*words[:at], *new, *words[at + 1 :]]

    return changed


def _is_plain(word):
    return word.isalpha() and word.lower() not in (*NEGATIONS, "nor", "none", "nothing", "without", "cannot", "neither")


def _ellipsis(words, chance, _):
    start = chance.randrange(2, len(words) - 3)
    end = chance.randrange(start + 1, len(words) - 1)
    return all(map(_is_plain, words[start:end])) and [
        *words[:start],
        chance.choice([". . .", "…", "..."]),
        *words[end:],
    ]


def _similar(word, chance, vocabulary):
    """A word of the same text that differs in one letter: the hardest to tell from a slip of OCR."""
    near = [one for one in vocabulary if len(one) == len(word) and sum(map(str.__ne__, one, word.lower())) == 1]
    return [chance.choice(near or [word])]


def _other_number(word, chance, _):
    at = chance.choice([at for at, sign in enumerate(word) if sign in "0123456789"])
    return [f"{word[:at]}{(int(word[at]) + chance.randint(1, 9)) % 10}{word[at + 1 :]}"]


def _swapped(words, chance, _):
    at = chance.randrange(1, len(words) - 2)
    first, second = words[at : at + 2]
    return first.isalpha() and second.isalpha() and first != second and [*words[:at], second, first, *words[at + 2 :]]


LIBERTIES = {
    "as it is": lambda words, *_: words,
    "ellipsis": _ellipsis,
    "capital": lambda words, *_: words[0].isalpha() and [f"[{words[0][0].swapcase()}]{words[0][1:]}", *words[1:]],
    "brackets": _at(_is_plain, lambda *_: ["[the applicant]"]),
    "sic": _at(_is_plain, lambda word, *_: [word, "[sic]"]),
}
ALTERATIONS = {
    "changed word": _at(str.islower, lambda word, chance, vocabulary: [chance.choice(vocabulary)]),
    "similar word": _at(str.isalpha, _similar),
    "changed ending": _at(str.isalpha, lambda word, *_: [word[:-1] if word.endswith("s") else f"{word}s"]),
    "added word": _at(str.isalpha, lambda word, chance, _: [chance.choice(["very", "a", "most", "the", "all"]), word]),
    "dropped word": _at(str.isalpha, lambda *_: []),
    "added negation": _at(str.isalpha, lambda word, chance, _: [word, chance.choice(NEGATIONS)]),
    "dropped negation": _at(NEGATIONS.__contains__, lambda *_: []),
    "changed number": _at(re.compile("[0-9]").search, _other_number),
    "swapped words": _swapped,
}


def flagged(case, quoted):
    """Of each quotation, its findings. Each is a section of its own."""
    for number, one in enumerate(quoted):
        case.ok("POST", "/draft/sections", {"title": f"Q{number}", "body": one.sentence})
    found = [one for one in case.ok("GET", "/checks")["findings"] if one["code"].startswith(("quotation", "page"))]
    return [[one for one in found if one["text"].startswith(f"The section “Q{at}”")] for at in range(len(quoted))]
