import msgspec
import pytest

from attestary.domain.linking.settings import LinkSettings
from tests.linking.documents import W, docx, link, links, marked, numbered_references, part, unmarked

SMITH = [
    "# References",
    "Smith, J. (2020). Tides at night. Coasts. https://doi.org/10.5555/tides https://example.org/t",
]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "(«Smith, 2020», p. 4) and «Smith (2020», p. 5)"),
        ({"citeIncludePages": True}, "(«Smith, 2020, p. 4») and «Smith (2020, p. 5)»"),
        ({"citeLinkScope": "full"}, "«(see Smith, 2020, p. 4)» and «Smith (2020, p. 5)»"),
        ({"refs": False}, "(Smith, 2020)"),
        ({"citeStyle": "off"}, "(Smith, 2020)"),
        ({"citeStyle": "number"}, "(Smith, 2020) and [«1»]"),
        ({"citeStyle": "author-year"}, "(«Smith, 2020») and [1]"),
        ({"citeStyle": "superscript"}, "(Smith, 2020) and [1]"),
    ],
)
def test_citation_settings(settings: dict[str, object], expected: str) -> None:
    assert marked(link(docx(unmarked(expected), *SMITH), **settings)) == expected


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({"citeLinkScope": "full"}, "See «[1]» and [«2», «3»]."), ({"citeIncludePages": True}, "See [«1, p. 4»].")],
)
def test_the_extent_of_numbered_citations(settings: dict[str, object], expected: str) -> None:
    assert marked(link(docx(unmarked(expected), *numbered_references()), **settings)) == expected


def test_addresses_and_titles_are_linked_on_request() -> None:
    data, doi, url = docx(*SMITH), "https://doi.org/10.5555/tides", "https://example.org/t"
    assert link(data) == data
    assert links(link(data, doi=True)) == [(doi, doi), (url, url)]
    assert links(link(data, refTitleLink=True)) == [("Tides at night", doi)]


def test_colours_and_the_font_of_addresses() -> None:
    data = docx("See Smith (2020) and Fig. 1.", "Figure 1. Map", *SMITH)
    linked = link(data, doi=True, linkColor="#a1b2c3", xrefLinkColor="#f00", urlFont="Consolas")
    looks = [
        [next(iter(each.attrib.values())) for each in hyperlink.find(f"{W}r/{W}rPr")]
        for hyperlink in part(linked).iter(f"{W}hyperlink")
    ]
    assert looks == [["A1B2C3"], ["FF0000"], ["Consolas", "A1B2C3"], ["Consolas", "A1B2C3"]]


def test_an_empty_colour_leaves_the_text_as_it_looks() -> None:
    linked = link(docx("See Smith (2020).", *SMITH), linkColor="")
    assert len(links(linked)) == 1
    assert not list(part(linked).iter(f"{W}rPr"))


@pytest.mark.parametrize(
    "given", [{"linkColor": "blue"}, {"xrefLinkColor": "#123456\n"}, {"urlFont": "\0"}, {"figures": "all"}]
)
def test_a_wrong_value_is_refused_by_name(given: dict[str, str]) -> None:
    with pytest.raises(msgspec.ValidationError, match=next(iter(given))):
        msgspec.convert(given, LinkSettings)


def test_unknown_settings_are_ignored() -> None:
    assert msgspec.convert({"preset_id": "p", "other": 1}, LinkSettings) == LinkSettings(preset_id="p")
