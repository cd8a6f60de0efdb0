from typing import Any

import pytest

from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.linking.resolution.judging import Candidate, best_candidates
from tests.fakes.crossref import CORRECTED, SOUND, SOUND_ENTRY, record, update
from tests.linking.resolution.samples import work_of

TITLE = SOUND["title"][0]
SHORT_ENTRY = f"Okafor A (2019) {TITLE}."


@pytest.mark.parametrize(
    "entry",
    [
        SOUND_ENTRY,
        SHORT_ENTRY,
        f"Okafor, A., & Lindqvist, N. (2019b). {TITLE}. Journal of Coastal Ecology, 12(3), 41–58.",
        f"A. Okafor and N. Lindqvist, “{TITLE.title()},” J. Coast. Ecol., vol. 12, no. 3, pp. 41–58, 2019.",
        f"Ada Okafor et al. {TITLE.upper()}. JCE 2019;12:41-58.",
        f"Okafor A, Lindqvist N (in press) {TITLE}. J Coast Ecol",
        f"Okafor A (2018) {TITLE}. J Coast Ecol 12:41",
        f"Okafor A (2019) {TITLE}. J Coast Ecol 12:14–58",
        "Okafor A (2019) Tidal floodding shapes root growth in saltmarsh grasses. J Coast Ecol 12:41",
        "A. Okafor, N. Lindqvist, J. Coast. Ecol. 12, 41 (2019).",
        "J. Coast. Ecol. 2019, 12, 41-58.",
        f"Okafor A, Lindqvist N {TITLE} J Coast Ecol 2019 12",
        f"Okafor A, Lindqvist N {TITLE} Jnl Coastl Ecol 2019 12 41 58",
    ],
)
def test_a_work_is_identified_in_any_style(entry: str) -> None:
    assert Candidate.of(entry, work_of()).is_identified


@pytest.mark.parametrize(
    "entry",
    [
        f"Marlow E (2019) {TITLE}. J Coast Ecol 12:41–58",
        f"Lindqvist N, Okafor A (2019) {TITLE}.",
        f"Okafor A (2015) {TITLE}. J Coast Ecol",
        f"Okafor A (2019) {TITLE} of the Baltic. J Coast Ecol",
        f"Okafor A (2019) {TITLE}: a reappraisal. J Coast Ecol",
        f"Okafor A (2019) {TITLE}. II. Sedges. J Coast Ecol",
        f"Okafor A (2019) Erratum to: {TITLE}. J Coast Ecol 12:300",
        f"Okafor A (2019) {TITLE}. PhD thesis, University of Lagos",
        f"Okafor A (2019) {TITLE}. Wetlands 40:200–210",
        "Okafor A (2019) Tidal flooding shapes leaf growth in salt marsh grasses. J Coast Ecol 12:59–70",
        "Okafor A (2019) Crabs avoid freshly burrowed sediment. J Coast Ecol 12:41",
        "A. Okafor, J. Coast. Ecol. 12, 30–41 (2019).",
        "A. Okafor, J. Coast. Ecol. 11, 41 (2019).",
        "A. Okafor, Phys. Rev. 12, 41 (2019).",
        "Okafor 2019",
        "",
    ],
)
def test_a_near_miss_is_refused(entry: str) -> None:
    assert not Candidate.of(entry, work_of()).is_identified


@pytest.mark.parametrize(
    "changes",
    [
        {"title": ["Tidal flooding"]},
        {"title": [f"Correction: {TITLE}"], "page": "300"},
        {"update_to": [update("erratum", "10.5555/x", 2019)], "page": "300"},
        {"type": "posted-content", "container_title": [], "short_container_title": [], "volume": None, "page": None},
    ],
    ids=["part of the title", "correction", "erratum under the same title", "preprint"],
)
def test_a_relative_of_the_work_is_refused(changes: dict[str, Any]) -> None:
    assert not Candidate.of(SOUND_ENTRY, work_of(**{"page": None} | changes)).is_identified


@pytest.mark.parametrize(
    ("cited", "registered"),
    [
        ("Diet in type 1 diabetes", "Diet in type 2 diabetes"),
        ("Salt intake and hypertension in adults", "Salt intake and hypotension in adults"),
        ("Symmetric division of stem cells", "Asymmetric division of stem cells"),
        ("Marsh soils: carbon storage", "Marsh soils: nitrogen storage"),
    ],
)
def test_one_word_can_make_another_title(cited: str, registered: str) -> None:
    assert not Candidate.of(f"Okafor A (2019) {cited}. J Coast Ecol", work_of(title=[registered])).is_identified


@pytest.mark.parametrize(
    ("cited", "registered"),
    [
        ("Tumour growth and α-synuclein", "Tumor growth & alpha-synuclein"),
        ("CO2 uptake by Zostera", "CO<sub>2</sub> uptake by <i>Zostera</i>"),
        ("Marsh soils of Europe", "Marsh soils of Europe: a review"),
    ],
)
def test_spelling_and_subtitles_may_differ(cited: str, registered: str) -> None:
    assert Candidate.of(f"Okafor A (2019) {cited}. J Coast Ecol", work_of(title=[registered])).is_identified


@pytest.mark.parametrize(
    ("cited", "registered"),
    [
        ("Mueller G", "Müller, Greta"),
        ("Berg J van der", "van der Berg, Joost"),
        ("J. van der Berg", "Berg, Joost"),
        ("Sorensen K", "Sørensen, Kai"),
        ("O'Neill T", "O’Neill, Tara"),
        ("WHO", "World Health Organization"),
        ("The Marsh Network", "Okafor, Ada; Marsh Network"),
    ],
)
def test_a_first_author_is_known_however_written(cited: str, registered: str) -> None:
    work = work_of(record("10.5555/x", TITLE, registered, 2019))
    assert Candidate.of(f"{cited} (2019) {TITLE}.", work).evidence.author


@pytest.mark.parametrize("year", [2019, 2021])
def test_the_online_and_the_print_year_both_count(year: int) -> None:
    work = work_of(published_print={"date-parts": [[2021]]})
    assert Candidate.of(f"Okafor A ({year}) {TITLE}.", work).is_identified


def test_rank_counts_for_nothing() -> None:
    assert [each.work for each in best_candidates(SOUND_ENTRY, [work_of(CORRECTED), work_of()])] == [work_of()]


def test_works_that_fit_equally_tie_until_the_entry_says_more() -> None:
    works = [work_of(DOI="10.5555/reprint", volume="13", page="9"), work_of(), work_of()]
    assert len(best_candidates(SHORT_ENTRY, works)) == 2
    assert [each.work.doi for each in best_candidates(SOUND_ENTRY, works)] == [SOUND["DOI"]]


def test_confidence_grows_with_the_evidence() -> None:
    assert Candidate.of(SHORT_ENTRY, work_of()).confidence < Candidate.of(SOUND_ENTRY, work_of()).confidence == 1


@pytest.mark.parametrize(
    ("entry", "is_confirmed"),
    [
        (f"Okafor A (2016) {TITLE}.", True),
        ("Okafor A (2019) Gezeiten formen das Wurzelwachstum der Gräser. J Coast Ecol 12:41", True),
        ("https://doi.org/10.5555/marsh.2019.41", True),
        ("Okafor A (2019) Crabs avoid freshly burrowed sediment. J Coast Ecol 12:59", False),
        ("Okafor A (2019) Tidal flooding shapes leaf growth in salt marsh grasses. J Coast Ecol 12:59–70", False),
        ("E. Marlow, J. Coast. Ecol. 12, 59 (2019).", False),
    ],
)
def test_a_given_doi_needs_less_proof_but_some(entry: str, is_confirmed: bool) -> None:
    assert Candidate.of(entry, work_of()).is_confirmed == is_confirmed


@pytest.mark.parametrize(
    ("text", "doi"),
    [
        (" DOI: 10.5555/AB ", "10.5555/ab"),
        ("https://dx.doi.org/10.5555%2Fa%3Cb", "10.5555/a<b"),
        ("https://example.org/10.5555/ab", None),
        ("10.5555/../../10.1/x", None),
        ("10.5555/a\x00", None),
        ("10.5555/a b", None),
        (None, None),
    ],
)
def test_a_doi_has_one_normal_form(text: str | None, doi: str | None) -> None:
    assert normal_doi(text) == doi
