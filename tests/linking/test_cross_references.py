import pytest

from tests.linking.documents import (
    EQUATION,
    docx,
    field,
    link,
    links,
    marked,
    paragraph,
    plain,
    scan,
    table,
    unmarked,
)

TARGETS = [
    "# 1 Introduction",
    paragraph("2.1. Sites", style="H2"),
    "Figure 1. Map",
    "Fig. 2 | Tides",
    paragraph("Figure ", field("SEQ Figure", "3"), " waves", style="Cap"),
    "Figure 1—figure supplement 1. More",
    "Figure 1—figure supplement 2. Yet more",
    "Figures 7–9. Plate",
    "Supplementary Figure 1. Raw",
    "S2 Table. Counts",
    "Extended Data Fig. 1. Checks",
    "Table 1: Sites",
    "TABLE IV",
    "Table 2a. Summer",
    "Table 2b. Winter",
    "Scheme 1. Synthesis",
    paragraph(EQUATION, "\t(1)"),
    table([paragraph(EQUATION), "(2)"]),
    paragraph("<m:oMath><m:r><m:t>y=2#(3)</m:t></m:r></m:oMath>"),
    paragraph(EQUATION, "\t(4a)"),
    paragraph(EQUATION, "\t(4b)"),
    "# II. Methods",
    paragraph("B. Nets", style="H2"),
    "Algorithm 1. Search",
    "Listing 1. Code",
    "# Appendix A: Proofs",
    paragraph("A.1 Lemma", style="H2"),
]


@pytest.mark.parametrize(
    ("expected", "landings"),
    [
        ("See Figure «1», Fig. «2»b and fig.\u00a0«3».", "Map Tides waves"),
        ("See Figs. «1»a–c, «2»B and «3».", "Map Tides waves"),
        ("See Figures «1»–«3» (Fig. «2», A to C, and fig. «S1»).", "Map waves Tides Raw"),
        ("See Fig. («2») and Fig «8».", "Tides Plate"),
        ("See Figure 1—figure supplements «1» and «2», not Figure 1—source data 1.", "More more"),
        ("See Supplementary Fig. «1», Extended Data Fig. «1» and «S2» Table.", "Raw Checks Counts"),
        ("See Figs. «S1»–3, Supplementary Table 1 and Additional file 1: Figure 2.", "Raw"),
        ("See Table «1», Table «IV», Table «2»b and Scheme «1».", "Sites IV Winter Synthesis"),
        ("See Eq. («1»), Eqs. («2»)–(«3») and equation «2».", "(1) (2) - (2)"),
        ("See Section «1», Sect. «2.1», §«2.1» and Appendix «A».", "Introduction Sites Sites Proofs"),
        ("See Eq. («4»b), Eq. («4»), Section «II-B», App. «A» and Appendix «A.1».", "(4b) (4a) Nets Proofs Lemma"),
        ("A water table 1 m down, a figure 2 times as high, an app 1 uses and [3, Fig. 2].", ""),
        ("In Fig. «1», 2 mice and in Table «1», 2% died.", "Map Sites"),
        ("As in Fig. «2»^{3} above.", "Tides"),
        ("Figure «1» shows a vegetable 1 and the table. 1 more.", "Map"),
        ("See Fig. 2 in Smith et al. (2010), their Table 1 and (Smith 2010: fig. 3).", ""),
    ],
)
def test_mentions_land_on_their_targets(expected: str, landings: str) -> None:
    linked = link(docx(unmarked(expected), *TARGETS))
    assert marked(linked) == plain(expected)
    assert " ".join((landing or "-").split()[-1] for _, landing in links(linked)) == landings


@pytest.mark.parametrize(
    ("setting", "mention"),
    [
        ("figures", "Fig. 1"),
        ("tables", "Table 1"),
        ("equations", "Eq. 1"),
        ("algorithms", "Algorithm 1"),
        ("listings", "Listing 1"),
    ],
)
def test_the_setting_of_a_kind_gives_the_extent_of_its_links(setting: str, mention: str) -> None:
    data = docx(f"See {mention}b here.", *TARGETS)
    extents = {extent: links(link(data, **{setting: extent})) for extent in ("number", "numbersub", "full", "off")}
    assert [[text for text, _ in found] for found in extents.values()] == [["1"], ["1b"], [f"{mention}b"], []]


@pytest.mark.parametrize(("setting", "mention"), [("sections", "Section 2.1"), ("appendices", "Appendix A")])
def test_sections_and_appendices_link_in_full_or_not_at_all(setting: str, mention: str) -> None:
    data = docx(f"See {mention} here.", *TARGETS)
    assert marked(link(data, **{setting: "full"})) == f"See «{mention}» here."
    assert link(data, **{setting: "off"}) == data


def test_algorithms_and_listings_are_off_by_default() -> None:
    assert scan(docx("See Algorithm 1 and Listing 1.", *TARGETS)).graph.matches == ()


def test_doubtful_mentions_get_honest_statuses() -> None:
    data = docx("See Fig. 1, Table 9 and their Fig. 2.", "Figure 1. One", "Figure 1. Again", "Figure 2. Two")
    assert [match.status for match in scan(data).graph.matches] == ["low_confidence", "unmatched", "held"]


def test_a_styled_caption_outranks_prose_that_looks_like_one() -> None:
    data = docx("Figure 1A: The left panel shows the map.", paragraph("Figure 1. Map", style="Cap"))
    assert links(link(data)) == [("1", "Figure 1. Map")]


def test_caption_fields_that_word_has_not_yet_computed_are_counted() -> None:
    captions = [paragraph("Figure ", field("SEQ Figure", ""), f". {title}") for title in ("Map", "Tides")]
    assert links(link(docx("See Figure 2.", *captions))) == [("2", "Figure . Tides")]


def test_captions_may_count_by_chapter() -> None:
    data = docx("See Figure 2-1 and Figures 1-1–1-2.", "Figure 1-1. A", "Figure 1-2. B", "Figure 2‑1. C")
    assert [(text, landing[-1]) for text, landing in links(link(data))] == [("2-1", "C"), ("1-1", "A"), ("1-2", "B")]


def test_a_list_of_figures_and_a_continued_caption_are_not_targets() -> None:
    data = docx(paragraph("Table 1. Listed\t4", style="TOC"), "See Table 1.", "Table 1. Real", "Table 1 (continued)")
    assert links(link(data)) == [("1", "Table 1. Real")]
