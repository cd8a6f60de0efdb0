"""The terms by which a text is found: its words, less the commonest, stemmed as English."""

import threading
from functools import lru_cache

from Stemmer import Stemmer

from attestary.domain.words import words_of

_COMMON = """
a about above after again all also am an and any are as at be because been before being below between both but by can
could did do does doing down during each either for from further had has have having he her here hers him his how i if
in into is it its itself just me might more most must my no nor not of off on once only or other our out over own please
really s shall she should so some such t tell than that the their them then there these they this those through to too
under until up upon us very was we were what when where whether which while who whom whose why will with would you your
"""
STOP_WORDS = frozenset(_COMMON.split())

_stemmer, _stemming = Stemmer("english", 0), threading.Lock()  # A stemmer is not safe to share.


def terms_of(text: str) -> list[str]:
    return [stem(word) for word in words_of(text) if word not in STOP_WORDS]


@lru_cache(maxsize=30_000)
def stem(word: str) -> str:
    with _stemming:
        return str(_stemmer.stemWord(word))


# Words with which people ask, whatever they ask about.
_ASKING = """
article paper interested find want like know anyone anything looking need deal discuss discussion describe description
exist available information literature especially particularly particular etc example e g ie eg thanks hi hello wonder
say get got d m ll ve re don
"""
ASKING_TERMS = frozenset(terms_of(_ASKING))
