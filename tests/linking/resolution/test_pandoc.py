from pathlib import Path

import pytest

from attestary.domain.errors import Malformed, Unavailable
from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.resolution.csl_item import csl_item
from attestary.domain.linking.resolution.works import Work
from attestary.infra.csl import pandoc
from attestary.infra.csl.pandoc import PandocFormatter
from tests.fakes.crossref import FakeCrossref
from tests.linking.resolution.samples import style, work_of

FORMATTER = PandocFormatter()
ITEMS = {"b1": csl_item(work_of(), 2019)}


def texts(style_id: str, *works: Work) -> list[str]:
    items = {f"b{number}": csl_item(work, work.year) for number, work in enumerate(works)}
    entries = FORMATTER.format(FORMATTER.style(style_id), items)
    return ["".join(run.text for run in entries[key]) for key in items]


def test_an_entry_has_its_typography_and_no_number() -> None:
    item = csl_item(work_of(title=["CO<sub>2</sub> and *roots*"]), 2019)
    assert FORMATTER.format(FORMATTER.style("nature"), {"b1": item})["b1"] == (
        StyledText("Okafor, A. & Lindqvist, N. CO"),
        StyledText("2", subscript=True),
        StyledText(" and *roots*. "),
        StyledText("J Coast Ecol", italic=True),
        StyledText(" "),
        StyledText("12", bold=True),
        StyledText(", 41–58 (2019)."),
    )


def test_punctuation_moves_inside_quotes() -> None:
    assert texts("ieee", work_of(title=["Roots"]))[0].startswith("A. Okafor and N. Lindqvist, “Roots,” J")


def test_an_organisation_keeps_its_name() -> None:
    assert texts("vancouver", work_of(author=[{"name": "Salt Marsh Network"}]))[0].startswith("Salt Marsh Network. ")


@pytest.mark.parametrize("style_id", ["apa", "modern-language-association"])
def test_an_entry_is_not_worded_by_its_neighbours(style_id: str) -> None:
    works = [work_of(), work_of(DOI="10.5555/b", title=["Waves"])]
    assert texts(style_id, *works) == [texts(style_id, work)[0] for work in works]


def test_a_journals_id_leads_to_its_parent_style() -> None:
    assert texts("nature-genetics", work_of()) == texts("nature", work_of())


@pytest.mark.parametrize("style_id", ["no-such-style", "../styles/apa", "dependent/x", "apa.csl", "", "a" * 300])
def test_an_unknown_or_path_like_id_is_refused(style_id: str) -> None:
    with pytest.raises(Malformed, match="CSL style"):
        FORMATTER.style(style_id)


@pytest.mark.parametrize(
    ("csl", "cause"),
    [
        (b"", "not well-formed"),
        (style()[:-3], "not well-formed"),
        (b"<html/>", "root element"),
        (b'<!DOCTYPE style [<!ENTITY a "b">]>' + style(), "entities"),
        (b'<style xmlns="http://purl.org/net/xbiblio/csl"/>', "no bibliography"),
        (style(head='<macro name="m"><text macro="m"/></macro>'), "calls itself"),
        (style("<nonsense/>"), "nonsense"),
        (b" " * 2_000_001, "larger than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_style_is_refused_with_the_cause(csl: bytes, cause: str) -> None:
    with pytest.raises(Malformed, match=cause):
        FORMATTER.format(csl, ITEMS)


def test_the_parent_of_an_uploaded_style_is_not_fetched(server: FakeCrossref) -> None:
    with pytest.raises(Malformed, match="dependent style"):
        FORMATTER.format(style(head=f'<info><link rel="independent-parent" href="{server.url}/a"/></info>'), ITEMS)
    assert not server.requests


@pytest.mark.parametrize(
    ("formatter", "cause"), [(PandocFormatter(seconds=0.2), "seconds"), (PandocFormatter(megabytes=32), "memory")]
)
def test_a_style_that_explodes_is_stopped(formatter: PandocFormatter, cause: str) -> None:
    macros = "".join(f'<macro name="m{n}"><text macro="m{n + 1}"/><text macro="m{n + 1}"/></macro>' for n in range(40))
    with pytest.raises(Malformed, match=cause):
        formatter.format(style('<text macro="m0"/>', f'{macros}<macro name="m40"><text value="x"/></macro>'), ITEMS)


def test_a_missing_pandoc_is_named(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setattr(pandoc, "find_spec", lambda _: None)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Unavailable, match="pandoc"):
        FORMATTER.format(style(), ITEMS)
