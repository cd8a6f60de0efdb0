"""Fills a tracker with a person's publications, as a catalog knows them."""

import re
from collections.abc import Sequence
from html import unescape
from typing import NamedTuple

from attestary.commands.cases.access import editing
from attestary.commands.cases.trackers import FieldPlan, add_field, add_tracker, edit_record
from attestary.commands.context import Context
from attestary.commands.linking.references import resolve_loose
from attestary.commands.ports.catalog import Catalog
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import Case
from attestary.domain.cases.things import in_order
from attestary.domain.cases.trackers import Tracker, Trackers
from attestary.domain.errors import Invalid, TooLarge
from attestary.domain.ids import new_id
from attestary.domain.linking.bibliography.addresses import doi_url, find_doi
from attestary.domain.linking.bibliography.loose import loose_entries
from attestary.domain.linking.resolution.works import Work as Publication
from attestary.projections.cases.cases import case_membership
from attestary.projections.cases.views import TrackerView, tracker_view

MOST_REFERENCES = 500
PRESET = "publications"

_FIELDS = ("Title", "Authors", "Venue", "Year", "DOI", "Citations", "Notices")
_STATUSES = ("Published", "Retracted")


_BLOCK_END = re.compile(r"</(?:p|h[1-6]|pre)>")
_TAG = re.compile(r"<[^>]*>")


class Unmatched(NamedTuple):
    text: str
    reason: str


class Tracked(NamedTuple):
    tracker: TrackerView
    added: int
    retracted: list[str]
    unmatched: list[Unmatched]


def add_publications(context: Context, case_id: str, text: str, *, tracker_id: str | None, catalog: Catalog) -> Tracked:
    """`text` is a list of references or DOIs, or a CV."""
    case_membership(context.reader, case_id, context.caller.account_id, "editor")
    works, unmatched = _look_up(catalog, text)

    def step(work: Work) -> Tracked:
        filled_id, added = _track(work, case_id, tracker_id, works)
        retracted = [one.doi for one in works if one.is_retracted]
        return Tracked(
            tracker=tracker_view(work, work.caller, case_id, filled_id),
            added=added,
            retracted=retracted,
            unmatched=unmatched,
        )

    return context.commit(step)


def add_publications_from_cv(
    context: Context,
    case_id: str,
    *,
    filename: str,
    data: bytes,
    tracker_id: str | None,
    catalog: Catalog,
    converter: Converter,
) -> Tracked:
    case_membership(context.reader, case_id, context.caller.account_id, "editor")
    html = converter.import_file(data, filename).html
    text = unescape(_TAG.sub("", _BLOCK_END.sub("\n\n", html).replace("<br>", "\n")))
    return add_publications(context, case_id, text, tracker_id=tracker_id, catalog=catalog)


def _look_up(catalog: Catalog, text: str) -> tuple[list[Publication], list[Unmatched]]:
    entries = loose_entries(text)
    if not entries:
        raise Invalid("no_references", "No reference and no DOI was found. Give each one a line or a paragraph.")
    if len(entries) > MOST_REFERENCES:
        raise TooLarge("too_many_references", f"Send at most {MOST_REFERENCES} references at a time.")
    outcomes = resolve_loose(catalog, entries)
    unmatched = [
        Unmatched(entry.text, why) for entry, why in zip(entries, outcomes, strict=True) if isinstance(why, str)
    ]
    return list({one.doi: one for one in outcomes if isinstance(one, Publication)}.values()), unmatched


def _track(work: Work, case_id: str, tracker_id: str | None, works: Sequence[Publication]) -> tuple[str, int]:
    """Gives the tracker, and how many records are new. Of a known DOI, only the citations and notices are renewed."""
    trackers = editing(work, Trackers, case_id)
    tracker_id = trackers.get(Tracker, tracker_id).id if tracker_id else _own_tracker(work, case_id)
    present = {field.name.casefold(): field.id for field in trackers.fields_of(tracker_id)}
    ids = {
        name: present.get(name.casefold())
        or add_field(work, case_id, tracker_id, FieldPlan(None, name, "link" if name == "DOI" else "text")).id
        for name in _FIELDS
    }
    known = {(find_doi(one.values.get(ids["DOI"], "")) or "").lower(): one for one in trackers.records_of(tracker_id)}
    criterion = next((name for name in work.load(Case, case_id).visa.reqs if name.startswith("Scholarly")), None)
    added = 0
    for publication in works:
        values = _values(publication)
        if record := known.get(publication.doi.lower()):
            values, others = {name: values[name] for name in ("Citations", "Notices")}, {}
        else:
            record, added = trackers.add_record(tracker_id, new_id()), added + 1
            others = {"criterion": criterion}
        if publication.is_retracted:
            others = {"status": "Retracted", "criterion": None}
        filled = {ids[name]: value for name, value in values.items() if value}
        edit_record(work, case_id, tracker_id, record.id, filled, **others)  # type: ignore[arg-type]
    return tracker_id, added


def _own_tracker(work: Work, case_id: str) -> str:
    trackers = work.load(Trackers, case_id)
    if found := next((one for one in in_order(trackers.trackers.values()) if one.preset == PRESET), None):
        return found.id
    add_tracker(work, case_id, tracker_id := new_id(), "Publications")
    trackers.edit(trackers.trackers[tracker_id], preset=PRESET, statuses=_STATUSES)
    return tracker_id


def _values(work: Publication) -> dict[str, str]:
    authors = "; ".join(f"{name.given} {name.family}".strip() for name in work.creators[:50])
    notices = ", ".join(dict.fromkeys(notice.kind.replace("_", " ") for notice in work.notices))
    count = "" if work.citation_count is None else str(work.citation_count)
    authors += "; et al." if len(work.creators) > 50 else ""
    texts = work.title, authors, work.container, str(work.year or ""), doi_url(work.doi), count, notices
    return dict(zip(_FIELDS, texts, strict=True))
