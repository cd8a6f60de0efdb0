"""Real replies of Crossref, served on loopback."""

import json
from collections.abc import Iterator

import pytest

from attestary.commands.linking.references import RewriteRequest, check_references, plan_amendments
from attestary.domain.linking.resolution.report import CheckReport, ResolvedWork
from attestary.domain.linking.settings import LinkSettings
from attestary.infra.crossref.client import Crossref
from attestary.infra.csl.pandoc import PandocFormatter
from tests.fakes.crossref import RECORDINGS, FakeCrossref, Record, recorded, recorded_works
from tests.linking.resolution.samples import graph_of

pytestmark = pytest.mark.skipif(
    not RECORDINGS.is_dir(), reason="The recorded replies in ../shared/crossref are absent."
)

CHEMISTRY = "Augmenting large language models with chemistry tools"
COPPER = "Effect of native oxide layers on copper thin-film tensile properties: A study"
MUSIC = "The Dilemma and Countermeasures of Music Education under the Background of Big Data"


@pytest.fixture
def server() -> Iterator[FakeCrossref]:
    with FakeCrossref(recorded_works()) as fake:
        yield fake


def check(catalog: Crossref, *entries: str) -> CheckReport:
    return check_references(catalog, graph_of(*entries), LinkSettings())


def entry_for(work: Record) -> str:
    """An entry as its author would have written it, before any retraction."""
    authors = ", ".join(f"{each['family']} {each.get('given', '')[:1]}" for each in work["author"][:3])
    title = work["title"][0].removeprefix("RETRACTED: ")
    return f"{authors}. {title}. {''.join(work.get('container-title', ''))}. {work['issued']['date-parts'][0][0] or ''}"


def dated_works() -> list[Record]:
    return [work for work in recorded_works() if work.get("author") and "issued" in work]


@pytest.mark.parametrize(
    ("reply", "entry", "doi"),
    [
        ("query-attention", "Vaswani A, Shazeer N, Parmar N, Uszkoreit J (2017) Attention is all you need.", None),
        ("query-paperqa", "Lála J (2023) PaperQA: Retrieval-augmented generative agent for scientific research.", None),
        ("query-wrong-author", f"NoScience J (2024) {CHEMISTRY}.", None),
        ("query-exact-title", f"NoScience J (2024) {CHEMISTRY}.", None),
        ("query-2-rows", "Kessler A (2012) Ecology. Oxford University Press", None),
        ("query-select", "Odum E (1975) Ecology. Holt, New York", None),
        ("query-author-20-rows", "Boettiger C (2022) Ecology. Ecol Lett 25", None),
        ("query-empty", "Okafor A (2019) Nothing of the kind.", None),
        ("query-author-20-rows", "Boettiger C (2018) Ecol Lett 21:1255", "10.1111/ele.13085"),
        (
            "query-exact-title",
            f"Bran AM, Cox S (2024) {CHEMISTRY}. Nat Mach Intell 6:525",
            "10.1038/s42256-024-00832-8",
        ),
        ("query-shortened-title", f"Skarlinski MD, Quesnel DJ (2015) {COPPER}.", "10.1063/1.4938384"),
        ("query-retracted-title", f"Han J (2022) {MUSIC}.", "10.1155/2022/8341966"),
    ],
)
def test_only_a_right_hit_is_accepted(
    catalog: Crossref, server: FakeCrossref, reply: str, entry: str, doi: str | None
) -> None:
    server.script.append(recorded(f"{reply}.json"))
    assert [work.doi for work in check(catalog, entry).resolved_works.values()] == ([doi] if doi else [])
    assert not server.script


def test_every_work_is_found_and_every_stated_notice_flagged(catalog: Crossref) -> None:
    works = dated_works()
    report = check(catalog, *map(entry_for, works))
    assert [each.doi for each in report.resolved_works.values()] == [work["DOI"] for work in works]
    assert {(report.resolved_works[str(each.target_id)].doi, each.code) for each in report.findings} == {
        ("10.1016/s0140-6736(97)11096-0", "retracted"),
        ("10.1016/s0140-6736(97)11096-0", "corrected"),
        ("10.1056/nejmoa2007621", "retracted"),
        ("10.1056/nejmoa2007621", "expression-of-concern"),
        ("10.1016/j.ejogrb.2014.02.038", "expression-of-concern"),
        ("10.1073/pnas.1414271111", "corrected"),
        ("10.1371/journal.pone.0033693", "corrected"),
    }


def test_no_real_reference_is_taken_for_a_work_that_it_does_not_cite(catalog: Crossref, server: FakeCrossref) -> None:
    references = [json.loads(line) for line in (RECORDINGS / "references.jsonl").read_bytes().splitlines()]
    assert not {each["doi"] for each in references} & set(server.works)
    report = check(catalog, *(each["reference"] for each in references))
    assert (report.resolved_works, len(report.unresolved)) == ({}, 500)


def test_a_rewritten_bibliography_cites_the_same_works(catalog: Crossref) -> None:
    works = [work for work in dated_works() if work["issued"]["date-parts"][0][0]]
    claims = {f"b{index}": ResolvedWork(work["DOI"]) for index, work in enumerate(works, start=1)}
    graph, request = graph_of(*map(entry_for, works)), RewriteRequest(style_id="apa")
    plan = plan_amendments(catalog, PandocFormatter(), graph, LinkSettings(), claims, (), request)
    rewritten = ["".join(run.text for run in each.wording or ()) for each in plan.amendments.values()]
    assert plan.held == {}
    assert [each.doi for each in check(catalog, *rewritten).resolved_works.values()] == [work["DOI"] for work in works]
