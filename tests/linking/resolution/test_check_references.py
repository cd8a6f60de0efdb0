from typing import Any

import msgspec
import pytest

from attestary.commands.linking.references import check_references
from attestary.domain.errors import Unavailable
from attestary.domain.linking.resolution.report import CheckReport, ResolvedWork
from attestary.domain.linking.settings import LinkSettings
from attestary.infra.crossref.client import Crossref
from tests.fakes.crossref import (
    CORRECTED,
    CORRECTED_ENTRY,
    RETRACTED,
    RETRACTED_ENTRY,
    SOUND,
    SOUND_ENTRY,
    FakeCrossref,
)
from tests.linking.resolution.samples import graph_of


def check(catalog: Crossref, *entries: str, **fields: Any) -> CheckReport:
    return check_references(catalog, graph_of(*entries, **fields), LinkSettings())


def dois(report: CheckReport) -> dict[str, str]:
    return {ref_id: work.doi for ref_id, work in report.resolved_works.items()}


def flags(report: CheckReport) -> list[tuple[str | None, str]]:
    return [(finding.target_id, finding.code) for finding in report.findings]


def test_entries_are_resolved_flagged_or_left_with_a_reason(catalog: Crossref) -> None:
    unknown = "Okafor A (2019) Crabs avoid freshly burrowed sediment. J Coast Ecol 12:59–70"
    report = check(catalog, SOUND_ENTRY, RETRACTED_ENTRY, CORRECTED_ENTRY, unknown, "Ibid.")
    assert dois(report) == {"b1": SOUND["DOI"], "b2": RETRACTED["DOI"], "b3": CORRECTED["DOI"]}
    assert {ref_id: each.code for ref_id, each in report.unresolved.items()} == {"b4": "no-match", "b5": "too-short"}
    assert flags(report) == [("b2", "retracted"), ("b3", "corrected")]
    assert "https://doi.org/10.5555/kelp.2022.90, 2022-03-01" in report.findings[0].text
    assert report.detected_csl_id == "springer-basic-author-date"


def test_the_report_has_the_contracts_names_and_can_be_sent_back(catalog: Crossref) -> None:
    report = check(catalog, RETRACTED_ENTRY)
    wire = msgspec.json.decode(msgspec.json.encode(report))
    assert set(wire) == {"resolvedWorks", "unresolved", "findings", "detectedCslId", "styleDetection"}
    expected = {
        "title": "Kelp forests double their biomass under moonlight",
        "confidence": 1,
        "citationImpact": "rewrite-safe",
        "transactionPlan": {"link": True, "rewrite": True},
        "year": 2020,
        "citationCount": 0,
        "retracted": True,
    }
    assert wire["resolvedWorks"]["b1"].items() >= expected.items()
    assert msgspec.convert(wire["resolvedWorks"], dict[str, ResolvedWork]) == report.resolved_works


def test_an_unknown_year_is_left_out(catalog: Crossref, server: FakeCrossref) -> None:
    server.works[SOUND["DOI"]] = SOUND | {"issued": {"date-parts": [[None]]}}
    work = msgspec.to_builtins(check(catalog, SOUND_ENTRY).resolved_works["b1"])
    assert "year" not in work
    assert (work["citationImpact"], work["transactionPlan"]["code"]) == ("link-only-safe", "incomplete-record")


def test_an_entrys_own_doi_spares_the_search(catalog: Crossref, server: FakeCrossref) -> None:
    assert dois(check(catalog, SOUND_ENTRY, existing_doi=SOUND["DOI"].upper())) == {"b1": SOUND["DOI"]}
    assert len(server.requests) == 1


@pytest.mark.parametrize(("doi", "code"), [(CORRECTED["DOI"], "doi-mismatch"), ("10.5555/typo", "doi-not-found")])
def test_a_wrong_doi_is_reported_and_the_right_one_found(catalog: Crossref, doi: str, code: str) -> None:
    report = check(catalog, SOUND_ENTRY, existing_doi=doi)
    assert (dois(report), flags(report)) == ({"b1": SOUND["DOI"]}, [("b1", code)])


def test_another_agencys_doi_is_neither_replaced_nor_called_wrong(catalog: Crossref, server: FakeCrossref) -> None:
    server.agencies = {"10.5555/data": "DataCite"}
    report = check(catalog, SOUND_ENTRY, existing_doi="10.5555/data")
    assert (dois(report), flags(report), report.unresolved["b1"].code) == ({}, [], "other-agency")


def test_a_tie_is_ambiguous_but_hides_no_retraction(catalog: Crossref, server: FakeCrossref) -> None:
    server.works["10.5555/twin"] = RETRACTED | {
        "DOI": "10.5555/twin",
        "title": [RETRACTED["title"][0][11:]],
        "updated-by": [],
    }
    report = check(catalog, RETRACTED_ENTRY)
    assert set(report.unresolved["b1"].candidates) == {RETRACTED["DOI"], "10.5555/twin"}
    assert flags(report) == [("b1", "possibly-retracted")]


def test_two_entries_may_be_one_work(catalog: Crossref) -> None:
    assert flags(check(catalog, SOUND_ENTRY, "A. Okafor, J. Coast. Ecol. 12, 41 (2019).")) == [("b2", "same-work")]


def test_each_work_under_one_number_is_checked(catalog: Crossref) -> None:
    report = check(catalog, f"a) {SOUND_ENTRY}; b) {RETRACTED_ENTRY}")
    work = report.resolved_works["b1"]
    assert (work.doi, work.further_dois, work.citation_impact) == (SOUND["DOI"], (RETRACTED["DOI"],), "link-only-safe")
    assert flags(report) == [("b1", "retracted")]


def test_a_dash_stands_for_the_previous_author(catalog: Crossref) -> None:
    entry = SOUND_ENTRY.replace("Okafor A, Lindqvist N", "———")
    assert dois(check(catalog, entry, author="Okafor")) == {"b1": SOUND["DOI"]}
    assert dois(check(catalog, entry, author="Marlow")) == {}


def test_progress_counts_every_entry(catalog: Crossref) -> None:
    steps: list[tuple[int, int]] = []
    check_references(catalog, graph_of(SOUND_ENTRY, "Ibid."), LinkSettings(), lambda *step: steps.append(step))
    assert steps == [(0, 2), (1, 2), (2, 2)]


def test_an_outage_ends_a_long_check_after_a_few_requests(catalog: Crossref, server: FakeCrossref) -> None:
    server.is_down = True
    with pytest.raises(Unavailable):
        check(catalog, *(f"{SOUND_ENTRY} {number}" for number in range(200)))
    assert len(server.requests) <= 9
