"""Checks a bibliography against a catalog, and plans what to change in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from msgspec import Struct

from attestary.commands.ports.catalog import Catalog
from attestary.commands.ports.formatter import Formatter
from attestary.domain.errors import Malformed
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import LinkGraph, Reference
from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.linking.resolution.entries import Description, descriptions
from attestary.domain.linking.resolution.judging import Candidate, best_candidates
from attestary.domain.linking.resolution.outcome import Outcome, check_report
from attestary.domain.linking.resolution.planning import Planner
from attestary.domain.linking.resolution.report import AmendmentPlan, CheckReport, ResolvedWork, Unresolved
from attestary.domain.linking.resolution.style_detection import detect_style
from attestary.domain.linking.resolution.words import words_of
from attestary.domain.linking.resolution.works import Work
from attestary.domain.linking.settings import LinkSettings

_LOOKUPS_AT_ONCE = 3
_FEWEST_WORDS = 4


class RewriteRequest(Struct, frozen=True):
    """An uploaded style goes before a named one. With neither, the bibliography's own style is detected."""

    csl: bytes | None = None
    style_id: str | None = None


def check_references(
    catalog: Catalog, graph: LinkGraph, settings: LinkSettings, progress: Callable[[int, int], None] | None = None
) -> CheckReport:
    """`progress` is called on the caller's thread, with the entries done and their total. It may raise to stop."""
    report = progress or (lambda done, total: None)
    report(0, len(graph.references))
    outcomes = []
    with _lookups() as pool:
        for outcome in pool.map(partial(_resolve_entry, catalog), graph.references):
            outcomes.append(outcome)
            report(len(outcomes), len(graph.references))
    return check_report(graph, settings, outcomes)


def resolve_loose(catalog: Catalog, entries: Sequence[Entry]) -> list[Work | str]:
    """Each entry's work, or why it has none. A DOI that stands alone is taken at its word."""

    def resolve(entry: Entry) -> Work | str:
        doi = normal_doi(entry.doi)
        if doi and len(entry.text.split()) < _FEWEST_WORDS:
            return catalog.work(doi) or "Crossref has no work with this DOI."
        outcome = _resolve(catalog, Description(entry.text, doi))
        return outcome.match.work if outcome.match else outcome.unresolved.reason

    with _lookups() as pool:
        return list(pool.map(resolve, entries))


def plan_amendments(
    catalog: Catalog,
    formatter: Formatter,
    graph: LinkGraph,
    settings: LinkSettings,
    resolved: Mapping[str, ResolvedWork],
    decisions: Iterable[Decision],
    rewrite: RewriteRequest | None,
) -> AmendmentPlan:
    """`resolved` is the client's word: enough for a link, but a rewrite uses only the catalog's own record."""
    planner = Planner(graph, settings, resolved, decisions)
    if rewrite is not None:
        csl = rewrite.csl or formatter.style(rewrite.style_id or _own_style(graph))
        formatter.format(csl, {})  # A broken style is refused before any look-up is spent on it.
        with _lookups() as pool:
            works = dict(zip(planner.dois_to_rewrite, pool.map(catalog.work, planner.dois_to_rewrite), strict=True))
        planner.reword(formatter.format(csl, planner.admit(works)))
    return planner.plan


def _resolve_entry(catalog: Catalog, reference: Reference) -> list[Outcome]:
    return [_resolve(catalog, description) for description in descriptions(reference)]


def _resolve(catalog: Catalog, description: Description) -> Outcome:
    text, doi = description
    if doi is None:
        return _search(catalog, text)
    if work := catalog.work(doi):
        candidate = Candidate.of(text, work)
        return Outcome([candidate]) if candidate.is_confirmed else _search(catalog, text)._replace(wrong_doi=work)
    if agency := catalog.agency(doi):
        reason = f"The DOI is registered with {agency}, and Crossref has no record to check it against."
        return Outcome(refusal=Unresolved("other-agency", reason))
    return _search(catalog, text)._replace(unregistered_doi=doi)


def _search(catalog: Catalog, text: str) -> Outcome:
    if len(words_of(text)) < _FEWEST_WORDS:
        return Outcome(refusal=Unresolved("too-short", "The entry says too little to identify a work."))
    return Outcome(best_candidates(text, catalog.search(text)))


def _own_style(graph: LinkGraph) -> str:
    if style_id := detect_style([reference.ref_text for reference in graph.references]).csl_id:
        return style_id
    raise Malformed("csl-style-needed", "The bibliography's style is not clear. Name a CSL style, or upload one.")


@contextmanager
def _lookups() -> Iterator[ThreadPoolExecutor]:
    """Threads whose waiting look-ups are dropped as soon as one fails, or the caller stops."""
    pool = ThreadPoolExecutor(_LOOKUPS_AT_ONCE)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
