import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate

import pytest

from attestary.domain.errors import Unavailable
from attestary.infra.crossref.budget import Budget, BudgetExhausted
from attestary.infra.crossref.client import Crossref
from attestary.infra.crossref.transport import Patience
from attestary.infra.memory_scratch import MemoryScratch
from tests.fakes.crossref import SOUND, SOUND_ENTRY, FakeCrossref, Reply, record, throttled

DOI = SOUND["DOI"]


def test_a_work_comes_with_its_citation_count(catalog: Crossref) -> None:
    work = catalog.work(DOI)
    assert work is not None
    assert (work.title, work.year, work.citation_count) == (SOUND["title"][0], 2019, 37)


def test_a_search_sends_the_whole_reference_to_the_polite_pool(catalog: Crossref, server: FakeCrossref) -> None:
    assert catalog.search(SOUND_ENTRY)[0].doi == DOI
    assert server.requests[0].query == {"query.bibliographic": SOUND_ENTRY, "rows": "5", "mailto": "editor@example.org"}


def test_a_long_author_list_does_not_push_the_title_out_of_the_query(catalog: Crossref, server: FakeCrossref) -> None:
    assert catalog.search("Okafor A, " * 900 + SOUND_ENTRY)[0].doi == DOI
    assert len(server.requests[0].query["query.bibliographic"]) < 1000


def test_a_doi_is_encoded(catalog: Crossref, server: FakeCrossref) -> None:
    doi = "10.5555/1521(2001)40:19<3670::aid>3.0.co;2-#?x"
    server.works[doi] = record(doi, "Signs", "Okafor, Ada", 2001)
    work = catalog.work(doi)
    assert work is not None
    assert work.doi == doi


def test_an_alias_leads_to_the_work_that_replaced_it(catalog: Crossref, server: FakeCrossref) -> None:
    server.script.append(Reply(301, headers={"Location": f"/works/{DOI}"}))
    assert catalog.work("10.5555/alias") == catalog.work(DOI) is not None


def test_a_doi_that_crossref_lacks_may_be_another_agencys(catalog: Crossref, server: FakeCrossref) -> None:
    server.agencies = {"10.5555/data": "DataCite"}
    assert catalog.work("10.5555/data") is None
    assert (catalog.agency("10.5555/data"), catalog.agency("10.5555/none")) == ("DataCite", None)


def test_answers_are_cached_for_all_processes(catalog: Crossref, server: FakeCrossref, scratch: MemoryScratch) -> None:
    answers = [
        (each.work(DOI), each.work("10.5555/none"), each.search(SOUND_ENTRY))
        for each in (catalog, Crossref(server.url, None, scratch))
    ]
    assert answers[0] == answers[1]
    assert len(server.requests) == 3


def test_the_cache_keeps_none_of_the_users_text(catalog: Crossref, scratch: MemoryScratch) -> None:
    assert catalog.search(f"{SOUND_ENTRY}. Confidential remark")
    assert DOI in repr(vars(scratch))
    assert "confidential" not in repr(vars(scratch)).lower()


@pytest.mark.parametrize(
    "fault", [throttled(), throttled("soon"), Reply(502), Reply(200, b"<html>"), Reply(200, b'{"message": []}')]
)
def test_a_passing_fault_is_retried(catalog: Crossref, server: FakeCrossref, fault: Reply) -> None:
    server.script.extend([fault, fault])
    assert catalog.work(DOI) is not None
    assert len(server.requests) == 3


@pytest.mark.parametrize("as_date", [False, True])
def test_a_long_retry_after_is_obeyed_and_passed_on(catalog: Crossref, server: FakeCrossref, as_date: bool) -> None:
    server.script.append(throttled(formatdate(time.time() + 900, usegmt=True) if as_date else "900"))
    with pytest.raises(Unavailable) as refusal:
        catalog.work(DOI)
    assert refusal.value.details["retry_after"] == pytest.approx(900, abs=100)
    assert len(server.requests) == 1


def test_a_refused_query_finds_nothing_and_stops_no_other(catalog: Crossref, server: FakeCrossref) -> None:
    server.script.append(Reply(400, b'{"status": "failed", "message": []}'))
    assert catalog.search("((") == []
    assert catalog.search(SOUND_ENTRY)


def test_after_an_outage_no_process_asks(catalog: Crossref, server: FakeCrossref, scratch: MemoryScratch) -> None:
    server.is_down = True
    for each in (catalog, Crossref(server.url, None, scratch)):
        with pytest.raises(Unavailable, match="status 503"):
            each.work(DOI)
    assert len(server.requests) == 3


def test_a_failure_is_not_cached(server: FakeCrossref, scratch: MemoryScratch) -> None:
    catalog = Crossref(server.url, None, scratch, Patience(rest=0))
    server.script.append(Reply(403))
    with pytest.raises(Unavailable):
        catalog.work(DOI)
    assert catalog.work(DOI) is not None


def test_a_server_that_hangs_is_unavailable(server: FakeCrossref, scratch: MemoryScratch) -> None:
    server.answering.clear()
    with pytest.raises(Unavailable, match="does not answer"):
        Crossref(server.url, None, scratch, Patience(attempts=1, timeout=0.1)).work(DOI)


def test_processes_share_the_announced_rate(server: FakeCrossref, scratch: MemoryScratch) -> None:
    server.limits |= {"x-rate-limit-limit": "1", "x-rate-limit-interval": "600s"}
    Crossref(server.url, None, scratch).search("kelp")
    with pytest.raises(Unavailable, match="waiting"):
        Crossref(server.url, None, scratch).search("oyster")
    assert len(server.requests) == 1


def test_processes_share_the_announced_concurrency(scratch: MemoryScratch) -> None:
    one, other = Budget(scratch, "crossref"), Budget(scratch, "crossref")
    one.learn("search", {"x-rate-limit-limit": "1000", "x-rate-limit-interval": "1s", "x-concurrency-limit": "2"})
    later = time.monotonic() + 60
    with (
        one.turn("search", later, lease=60),
        other.turn("search", later, lease=60),
        pytest.raises(BudgetExhausted),
        other.turn("search", time.monotonic(), lease=60),
    ):
        pytest.fail("A third request was let through.")


def test_threads_take_turns(catalog: Crossref, server: FakeCrossref) -> None:
    server.limits["x-concurrency-limit"] = "1"
    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(catalog.search, [f"kelp {number}" for number in range(12)]))
    assert (len(server.requests), server.most_at_once) == (12, 1)


def test_a_long_chinese_reference_fits_the_url_and_keeps_its_title(catalog):
    assert catalog.search(f"{'王小明，' * 170} {SOUND_ENTRY}")[0].doi == SOUND["DOI"]


def test_a_url_that_is_too_long_is_shortened_and_never_read_as_no_match(server, catalog):
    server.script.extend([Reply(414)] * 3)
    with pytest.raises(Unavailable, match="too long"):
        catalog.search(SOUND_ENTRY)
    assert catalog.search(SOUND_ENTRY)[0].doi == SOUND["DOI"]
