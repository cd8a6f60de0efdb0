import random

import pytest

from attestary.domain.documents.content.phrases import Phrases
from tests.documents.test_costs import Searched

FILLER = "The parties agree to the terms set out in item "


@pytest.mark.parametrize("seed", range(3))
def test_the_index_finds_what_a_plain_search_finds(seed):
    dice = random.Random(seed)
    text = "".join(f"{FILLER}{dice.randrange(300)}. " for _ in range(300))
    phrases = Phrases(text)
    for start in 0, len(text) - 23, *dice.sample(range(len(text) - 60), 200), 0, len(text) - 23:
        phrase = text[start : start + dice.randint(23, 60)] + dice.choice(["", "", "7"])
        found = phrases.two_of(phrase)
        assert all(text.startswith(phrase, at) for at in found)
        assert len(set(found)) == (phrase in text) + (text.find(phrase) != text.rfind(phrase))


def test_a_text_that_repeats_itself_is_not_read_again_for_each_phrase():
    text = Searched("".join(f"{FILLER}{number:04}. " for number in range(2000)))
    text.passed, phrases = 0, Phrases(text)
    for number in range(2000, 2200):
        assert phrases.two_of(f"{FILLER[-24:]}{number}.") == phrases.two_of(f" {number}. {FILLER[:22]}") == []
    assert text.passed <= 20 * len(text)
