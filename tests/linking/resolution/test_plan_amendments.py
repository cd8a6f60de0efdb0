from collections.abc import Sequence
from typing import Any

import pytest

from attestary.commands.linking.references import RewriteRequest, check_references, plan_amendments
from attestary.domain.errors import Malformed
from attestary.domain.linking.amendments import Amendment
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import LinkGraph
from attestary.domain.linking.resolution.report import AmendmentPlan, ResolvedWork
from attestary.domain.linking.settings import CiteStyle, LinkSettings
from attestary.infra.crossref.client import Crossref
from attestary.infra.csl.pandoc import PandocFormatter
from tests.fakes.crossref import (
    CORRECTED,
    CORRECTED_ENTRY,
    RETRACTED,
    RETRACTED_ENTRY,
    SOUND,
    SOUND_ENTRY,
    FakeCrossref,
)
from tests.linking.resolution.samples import graph_of, style

DOI = SOUND["DOI"]
APA = RewriteRequest(style_id="apa")
CLAIM = ResolvedWork(DOI, "A title", 0.9)


def plan(
    catalog: Crossref,
    graph: LinkGraph,
    rewrite: RewriteRequest | None = APA,
    claims: Sequence[ResolvedWork] = (CLAIM,),
    decisions: Sequence[Decision] = (),
    **settings: Any,
) -> AmendmentPlan:
    resolved = {f"b{index}": claim for index, claim in enumerate(claims, start=1)}
    return plan_amendments(catalog, PandocFormatter(), graph, LinkSettings(**settings), resolved, decisions, rewrite)


def text(result: AmendmentPlan, ref_id: str = "b1") -> str:
    return "".join(run.text for run in result.amendments[ref_id].wording or ())


def cited_as(year: str, author: str = "Okafor", style: CiteStyle | None = "author-year") -> LinkGraph:
    entry = SOUND_ENTRY if author == "Okafor" else SOUND_ENTRY.replace("Okafor A, Lindqvist N", author)
    return graph_of(entry.replace("2019", year), style=style, author=author, year=year)


def test_links_alone_ask_nothing_of_crossref(catalog: Crossref, server: FakeCrossref) -> None:
    claims = [ResolvedWork(f"https://doi.org/{DOI.upper()}", "A\x00title"), ResolvedWork("10.5555/no-such-entry")]
    assert plan(catalog, graph_of(SOUND_ENTRY), None, claims).amendments == {"b1": Amendment(DOI, "A title")}
    assert not server.requests


def test_the_checks_flags_reach_the_plan(catalog: Crossref) -> None:
    graph = graph_of(RETRACTED_ENTRY, RETRACTED_ENTRY)
    claims = list(check_references(catalog, graph, LinkSettings()).resolved_works.values())
    assert [each.code for each in plan(catalog, graph, None, claims).findings] == [
        "retracted",
        "retracted",
        "same-work",
    ]


@pytest.mark.parametrize("doi", ["", "javascript:alert(1)", "https://example.org/10.5555/a"])
def test_what_is_no_doi_is_refused(catalog: Crossref, doi: str) -> None:
    with pytest.raises(Malformed, match="b1"):
        plan(catalog, graph_of(SOUND_ENTRY), None, [ResolvedWork(doi)])


def test_each_entry_is_rewritten_in_its_own_place(catalog: Crossref) -> None:
    result = plan(catalog, graph_of(CORRECTED_ENTRY, SOUND_ENTRY), claims=[ResolvedWork(CORRECTED["DOI"]), CLAIM])
    assert text(result).startswith("Tanaka, R., Müller, G., & van der Berg, J. (2021). Oyster")
    assert text(result, "b2") == (
        "Okafor, A., & Lindqvist, N. (2019). Tidal flooding shapes root growth in salt marsh grasses. "
        f"Journal of Coastal Ecology, 12(3), 41–58. https://doi.org/{DOI}"
    )


def test_a_rewrite_takes_nothing_on_the_clients_word(catalog: Crossref) -> None:
    forged = ResolvedWork(RETRACTED["DOI"], "Forged", 1, "rewrite-safe", csl_item={"title": "Forged"})
    result = plan(catalog, graph_of(RETRACTED_ENTRY, SOUND_ENTRY), claims=[forged, forged])
    assert "RETRACTED: Kelp forests" in text(result)
    assert (text(result, "b2"), result.held["b2"].code) == ("", "different-work")
    assert result.findings[0].code == "retracted"


def test_decisions_skip_link_or_redirect(catalog: Crossref) -> None:
    decisions = [
        Decision("b1", "skipped"),
        Decision("b2", "link_only"),
        Decision("b3", "retargeted", doi=CORRECTED["DOI"]),
    ]
    result = plan(catalog, graph_of(SOUND_ENTRY, SOUND_ENTRY, CORRECTED_ENTRY), APA, [CLAIM] * 3, decisions)
    assert {ref_id: (each.doi, bool(each.wording)) for ref_id, each in result.amendments.items()} == {
        "b2": (DOI, False),
        "b3": (CORRECTED["DOI"], True),
    }


@pytest.mark.parametrize(
    ("graph", "changes", "code"),
    [
        (cited_as("2018"), {}, "year-change"),
        (cited_as("in press"), {}, "year-change"),
        (cited_as("2019a"), {}, "year-suffix"),
        (cited_as("2019a", style=None), {}, "year-suffix"),
        (cited_as("2019"), {"author": SOUND["author"][::-1]}, "author-change"),
        (cited_as("2019"), {"author": SOUND["author"][:1]}, "author-change"),
        (cited_as("2019", "Marsh Network"), {}, "author-change"),
        (graph_of(SOUND_ENTRY.replace("grasses", "grasses: a review")), {}, "title-change"),
        (graph_of(f"{SOUND_ENTRY}. This study first showed that tides govern where roots grow."), {}, "extra-content"),
        (graph_of(SOUND_ENTRY), {"page": None}, "incomplete-record"),
        (graph_of(f"{SOUND_ENTRY}; {RETRACTED_ENTRY}"), {}, "extra-content"),
        (graph_of(f"{SOUND_ENTRY}. Reprinted in Marsh Classics, 2024"), {}, "extra-content"),
    ],
)
def test_a_harmful_rewrite_is_held_and_the_link_kept(
    catalog: Crossref, server: FakeCrossref, graph: LinkGraph, changes: dict[str, Any], code: str
) -> None:
    server.works[DOI] = SOUND | changes
    result = plan(catalog, graph)
    assert (result.amendments["b1"].doi, text(result), result.held["b1"].code) == (DOI, "", code)
    assert [(each.target_id, each.code) for each in result.findings] == [("b1", "rewrite-held")]


def test_a_doi_that_crossref_lacks_is_only_linked(catalog: Crossref) -> None:
    assert (
        plan(catalog, graph_of(SOUND_ENTRY), claims=[ResolvedWork("10.5555/data")]).held["b1"].code == "not-in-crossref"
    )


def test_a_numbered_entrys_year_is_put_right(catalog: Crossref) -> None:
    assert "(2019)" in text(plan(catalog, cited_as("2018", style="number")))


def test_the_online_year_stays_when_the_text_cites_it(catalog: Crossref, server: FakeCrossref) -> None:
    server.works[DOI] = SOUND | {"published-print": {"date-parts": [[2020]]}}
    assert "(2019)" in text(plan(catalog, cited_as("2019")))


@pytest.mark.parametrize(("style_id", "expected"), [("apa", "(2019b). Tidal"), ("vancouver", "2019b;12")])
def test_the_opt_in_keeps_the_entrys_own_letter(catalog: Crossref, style_id: str, expected: str) -> None:
    request = RewriteRequest(style_id=style_id)
    assert expected in text(plan(catalog, cited_as("2019b"), request, suffix_disambiguation_opt_in=True))


def test_an_organisation_stays_the_author(catalog: Crossref, server: FakeCrossref) -> None:
    server.works[DOI] = SOUND | {"author": [{"name": "Salt Marsh Network"}]}
    assert text(plan(catalog, cited_as("2019", "Salt Marsh Network"))).startswith("Salt Marsh Network. (2019).")


@pytest.mark.parametrize(
    ("cited", "authors"),
    [("SMN", [{"name": "Salt Marsh Network"}]), ("Marsh Network", [*SOUND["author"], {"name": "Marsh Network"}])],
)
def test_the_name_that_the_text_cites_must_still_come_first(
    catalog: Crossref, server: FakeCrossref, cited: str, authors: list[dict[str, str]]
) -> None:
    server.works[DOI] = SOUND | {"author": authors}
    result = plan(catalog, cited_as("2019", cited))
    assert (text(result), result.held["b1"].code) == ("", "author-change")


def test_an_uploaded_style_goes_before_a_named_one(catalog: Crossref) -> None:
    csl = style('<names variable="author"/><text variable="title" prefix=": "/>')
    assert text(plan(catalog, graph_of(SOUND_ENTRY), RewriteRequest(csl, "apa"))).startswith("Ada Okafor, Nils")
    assert plan(catalog, cited_as("2019"), RewriteRequest(csl)).held["b1"].code == "unfit-style"  # It prints no year.


def test_a_style_that_hides_the_work_is_held(catalog: Crossref) -> None:
    result = plan(catalog, graph_of(SOUND_ENTRY), RewriteRequest(style('<text value="A work."/>')))
    assert result.held["b1"].code == "unfit-style"


def test_with_no_style_given_the_bibliographys_own_is_used(catalog: Crossref) -> None:
    assert text(plan(catalog, graph_of(SOUND_ENTRY), RewriteRequest())) == f"{SOUND_ENTRY}. https://doi.org/{DOI}"
    with pytest.raises(Malformed, match="not clear"):
        plan(catalog, graph_of("A letter."), RewriteRequest())


def test_a_broken_style_is_refused_before_any_look_up(catalog: Crossref, server: FakeCrossref) -> None:
    with pytest.raises(Malformed, match="well-formed"):
        plan(catalog, graph_of(SOUND_ENTRY), RewriteRequest(b"<style"))
    assert not server.requests
