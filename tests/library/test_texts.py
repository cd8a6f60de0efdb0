"""Queries, full texts and titles, with no server."""

import pytest

from attestary.domain.errors import Malformed
from attestary.domain.library.opening import Opening
from attestary.domain.library.passages import passages_of
from attestary.domain.library.record import Record
from attestary.domain.library.sameness import is_one_work
from attestary.domain.library.syntax import AllOf, AnyOf, Phrase, condition_in, parse

MOSS = Record(title="Moss holds water on old stone walls", authors=("Brandt, Mia",), doi="10.5555/moss.1")


@pytest.mark.parametrize(
    "text",
    [
        'Is "watchful waiting" safe?',
        "does aspirin OR heparin prevent clots",
        "WHY DO VACCINES NOT WORK",
        "I'd like papers on title:insurance, NOT on mortgages",
        'Articles on editors that are "what you see is what you get", and on the history of these',
        'Editors, including "what you see is what you get" systems',
        "BORDER DISPUTE BETWEEN FRANCE AND SPAIN",
        "the odds ratio (OR) in trials",
        "Moss: a review of type: ecology",
        'a 5" disk',
        "salt and pepper or not",
    ],
)
def test_a_plain_question_is_never_read_as_syntax(text):
    assert condition_in(text) is None


def test_and_binds_tighter_than_or():
    moss, wall, damp = (Phrase((term,)) for term in ("moss", "wall", "damp"))
    assert condition_in("moss OR walls NOT damp") == AnyOf((moss, AllOf((wall,), without=(damp,))))
    assert condition_in("WHO AND moss") == moss
    assert condition_in("MOSS AND WALLS") == AllOf((moss, wall))


@pytest.mark.parametrize("text", ["(moss", "moss)", "moss AND", "m*", "year:soon", "(" * 20 + "moss" + ")" * 20])
def test_syntax_that_was_asked_for_must_parse(text):
    with pytest.raises(Malformed):
        parse(text)


def test_passages_mend_broken_words_and_leave_out_running_heads():
    page = "Masonry Notes, page {0}\n" + "Wall {1} is damp.\n" * 6 + "The {1} long-\nterm {1} mois-\nture {1}."
    pages = [page.format(*one) for one in enumerate(["one", "two", "three"])]
    first, *others = passages_of([*pages, "Long-term care."])
    assert (first.page, first.text.startswith("Wall one"), len(others)) == (1, True, 3)
    assert first.text.endswith("long-term one moisture one.")


@pytest.mark.parametrize(
    ("page", "sign"),
    [
        ("Moss holds water\non old stone walls\nM. Brandt", "title"),
        ("M0ss holds water on old stone waIls\nMia Brandt", "title"),
        ("Mousse des murs\nMia Brandt\nhttps://doi.org/10.5555/moss.\n1", "doi"),
        ("Moss holds water on old stone walls\nRui Costa", None),
        ("Moss holds water on old stone walls\nMia Brandt\ndoi:10.5555/erratum.2", None),
        ("A letter\nReferences\nBrandt M. Moss holds water on old stone walls. doi:10.5555/moss.1", None),
    ],
)
def test_a_pdf_is_matched_only_to_its_own_record(page, sign):
    assert Opening([page], "paper.pdf", is_scan=False).best_of([("moss", MOSS)]) == (sign and ("moss", sign))


@pytest.mark.parametrize(
    ("title", "author", "is_one"),
    [
        ("MOSS HOLDS WATER ON OLD STONE WALLS: PART 1", "Mia Brandt", True),
        ("RETRACTED: Moss holds water on old stone walls, part 1", "Brandt M", True),
        ("Moss holds water on old stone walls, part 2", "Brandt, Mia", False),
        ("Beetles of the foredune", "Brandt, Mia", False),
        ("Moss on walls", "Costa, Rui", False),
    ],
)
def test_a_shared_doi_alone_makes_no_two_titles_one_work(title, author, is_one):
    held = Record(title=f"{MOSS.title}, part 1", authors=MOSS.authors, doi=MOSS.doi)
    assert is_one_work(held, Record(title=title, authors=(author,), doi=MOSS.doi)) is is_one
