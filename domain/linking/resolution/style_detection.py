"""Tells a bibliography's CSL style by the shape of its entries: how they give names, year and volume."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct

_MOST_ENTRIES = 200
_LONGEST_ENTRY = 1000
_ENOUGH = 0.4  # Books, theses and web pages do not show the shape of a journal article.

_PARTS = {
    "Smith JA": r"^[^,.()]{2,40} [^\W\d_a-z]{1,4}(?=[,.]| \(| et al)",
    "Smith, J": r"^[^,.()]{2,40}, [^\W\d_a-z]\.",
    "Smith, John": r"^[^,.()]{2,40}, [^\W\d_a-z][^\W\d_A-Z]+",
    "J Smith": r"^[^\W\d_a-z]\.[ -]",
    "year": r"(?:1[6-9]|20)\d\d[a-z]?",
    "page": r"[A-Za-z]{0,4}\d+",
    "issue": r"\([^()]{1,12}\)",
}
# Styles that differ only in details have a pattern each, and an entry votes for the first that it fits.
_SHAPES = {
    "ieee": r"{J Smith}.*[“\"].*,[”\"] ",
    "american-physics-society": r"{J Smith}(?:[^,]+,)*[^,]* and [A-Z]\. .* \d+, {page} \({year}\)",
    "science": r"{J Smith}.* \d+, {page}(?:[–-]{page})? \({year}\)",
    "modern-language-association": r"{Smith, John}.*\.[”\"] .*, vol\. \d+",
    "chicago-author-date": r"(?!{Smith JA}){Smith, John}[^“\"]*\. {year}\. ",
    "harvard-cite-them-right": r"{Smith, J}[^()]* \({year}\) [‘“'\"]",
    "apa": r"{Smith, J}[^()]* \({year}\)\. .*, \d+(?:{issue})?, {page}",
    "frontiers": r"{Smith, J}[^()]* \({year}\)\. .* \d+[,:] ?{page}.*doi: 10",
    "cell": r"{Smith, J}[^()]* \({year}\)\. .*[^,] \d+, {page}",
    "elsevier-harvard": r"{Smith, J}[^()\d]*, {year}\. ",
    "nature": r"{Smith, J}.* \d+, {page}(?:[–-]{page})? \({year}\)",
    "american-chemical-society": r"{Smith, J}(?: [A-Z]\.; .* {year}, \d+|.* {year}, \d+ {issue}, )",
    "multidisciplinary-digital-publishing-institute": r"{Smith, J}.* {year}, \d+, {page}",
    "springer-basic-author-date": r"{Smith JA}[^()]* \({year}\) .* \d+(?:{issue})?: ?{page}",
    "elife": r"{Smith JA}[^()\d]*\. {year}\. .* \d+:{page}",
    "plos": r"{Smith JA}.*\. {year};\d+(?:{issue})?: {page}",
    "american-medical-association": r"{Smith JA}.*\. {year};\d+(?:{issue})?:{page}-{page}\. doi:10",
    "biomed-central": r"{Smith JA}.*\. {year};\d+:{page}",
    "nlm-citation-sequence": r"{Smith JA}.*[. ]{year}(?: [A-Z][a-z]{{2}}(?: \d+)?)?; ?\d+ ?(?:{issue})?:{page}",
}
# Some entries look the same in these styles: one with two authors, say, or with no issue number.
_KINDRED = (
    {"american-physics-society", "science"},
    {"apa", "frontiers", "cell"},
    {"american-chemical-society", "multidisciplinary-digital-publishing-institute"},
    {"plos", "american-medical-association", "biomed-central", "nlm-citation-sequence"},
)
STYLE_IDS = tuple(_SHAPES)
_PATTERNS = {style_id: re.compile(shape.format_map(_PARTS)) for style_id, shape in _SHAPES.items()}


class StyleDetection(Struct, frozen=True, rename="camel"):
    csl_id: str | None
    confidence: float  # The share of entries that have the shape of the leading style or its kindred.
    votes: dict[str, int]


def detect_style(entries: Sequence[str]) -> StyleDetection:
    sample = [" ".join(entry[:_LONGEST_ENTRY].split()) for entry in entries[:_MOST_ENTRIES]]
    votes = Counter(filter(None, map(_shape_of, sample))).most_common()
    if not votes:
        return StyleDetection(None, 0.0, {})
    leader, count = votes[0]
    kindred = next((styles for styles in _KINDRED if leader in styles), {leader})
    share = sum(each for style_id, each in votes if style_id in kindred) / len(sample)
    is_clear = share >= _ENOUGH and all(each < count for style_id, each in votes if style_id not in kindred)
    return StyleDetection(leader if is_clear else None, round(share, 2), dict(votes))


def _shape_of(entry: str) -> str | None:
    return next((style_id for style_id, pattern in _PATTERNS.items() if pattern.match(entry)), None)
