import pytest

from attestary.domain.linking.resolution.csl_item import csl_item
from attestary.domain.linking.resolution.style_detection import STYLE_IDS, detect_style
from attestary.infra.csl.pandoc import PandocFormatter
from tests.fakes.crossref import CORRECTED, SOUND_ENTRY
from tests.linking.resolution.samples import work_of


@pytest.mark.parametrize("style_id", STYLE_IDS)
def test_a_style_is_detected_in_its_own_output(style_id: str) -> None:
    formatter = PandocFormatter()
    works = [work_of(), work_of(CORRECTED, issue="2"), work_of(DOI="10.5555/b", title=["Why do roots float?"])]
    entries = formatter.format(formatter.style(style_id), {work.doi: csl_item(work, work.year) for work in works})
    assert detect_style(["".join(run.text for run in entry) for entry in entries.values()]).csl_id == style_id


@pytest.mark.parametrize(
    "entries",
    [[], [SOUND_ENTRY, "A letter.", "A map.", "A song."], [SOUND_ENTRY, "A. Okafor, “Roots,” J. Ecol., 2019."]],
    ids=["empty", "mostly shapeless", "tie"],
)
def test_no_style_is_guessed(entries: list[str]) -> None:
    assert detect_style(entries).csl_id is None
