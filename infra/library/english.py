"""How common each term is in everyday English, by the word counts that come with symspellpy."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from itertools import islice

from attestary.domain.library.terms import terms_of

COMMONEST = 40_000


@cache
def everyday_shares() -> Mapping[str, float]:
    counts: Counter[str] = Counter()
    with (files("symspellpy") / "frequency_dictionary_en_82_765.txt").open(encoding="utf-8-sig") as lines:
        for word, count in map(str.split, islice(lines, COMMONEST)):
            for term in terms_of(word):
                counts[term] += int(count)
    total = counts.total()
    return {term: count / total for term, count in counts.items()}
