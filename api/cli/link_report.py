"""The report of a run: JSON for programs, or one self-contained page for people."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import pairwise

import msgspec

from attestary.api.cli.link_files import Outcome
from attestary.domain.linking.graph import Finding, Match, Occurrence
from attestary.domain.linking.settings import LinkSettings

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Link report</title>
<style>
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; overflow-wrap: anywhere; }
table { width: 100%; margin: 1rem 0; border-collapse: collapse; }
th, td { padding: .4rem .6rem; border-bottom: 1px solid #8884; text-align: left; vertical-align: top; }
td { overflow-wrap: anywhere; }
td:first-child { width: 14rem; }
h3::first-letter { text-transform: uppercase; }
summary { cursor: pointer; }
.cause { margin: 1.2rem 0 -.6rem; font-weight: 600; }
</style>
<h1>Link report</h1>
"""


def as_json(outcomes: Sequence[Outcome], settings: LinkSettings) -> bytes:
    """With the settings, so that it can come back with decisions."""
    return msgspec.json.format(msgspec.json.encode({"settings": settings, "files": outcomes})) + b"\n"


def as_html(outcomes: Sequence[Outcome], _settings: LinkSettings) -> bytes:
    rows = (
        (f'<a href="#file{number}">{escape(outcome.file)}</a>', *_totals(outcome))
        for number, outcome in enumerate(outcomes, 1)
    )
    sections = (_section(number, outcome) for number, outcome in enumerate(outcomes, 1))
    return "".join((_HEAD, _table(("File", "Citation style", "Links", "Findings"), rows), *sections)).encode()


FORMATS: dict[str, Callable[[Sequence[Outcome], LinkSettings], bytes]] = {
    ".json": as_json,
    ".html": as_html,
    ".htm": as_html,
}


def _totals(outcome: Outcome) -> tuple[str, str, str]:
    if outcome.error:
        return "<strong>Failed</strong>", "", ""
    return outcome.style or "none", str(outcome.link_count), str(len(outcome.findings))


def _section(number: int, outcome: Outcome) -> str:
    heading = f'<h2 id="file{number}">{escape(outcome.file)}</h2>\n'
    if outcome.error:
        return f"{heading}<p>{escape(outcome.error)}</p>\n"
    labels = {target.target_id: escape(target.label) for target in outcome.targets}
    entries = {reference.ref_id: reference.ref_text_html for reference in outcome.references}
    by_code: dict[str, list[Finding]] = defaultdict(list)
    for finding in outcome.findings:
        by_code[finding.code].append(finding)
    kinds = [
        f"<h3>{escape(code.replace('_', ' '))} ({len(alike)})</h3>\n" + "".join(_finding(one, entries) for one in alike)
        for code, alike in by_code.items()
    ]
    matches = [
        (
            escape(one.section),
            one.ref_id,
            _in_context(one),
            one.status.replace("_", " "),
            labels.get(one.target_id or "", ""),
        )
        for one in outcome.matches
    ]
    return (
        heading
        + ("".join(kinds) or "<p>No findings.</p>\n")
        + "<h3>Not checked</h3>\n<ul>\n"
        + "".join(f"<li>{escape(line)}</li>\n" for line in outcome.not_checked)
        + f"</ul>\n<details><summary>All {len(matches)} matches</summary>\n"
        + _table(("Section", "Id", "Text", "Status", "Target"), matches)
        + "</details>\n"
    )


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Cells are HTML already."""
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f"<table>\n{head and f'<tr>{head}</tr>'}\n{body}</table>\n"


def _finding(finding: Finding, entries: dict[str, str]) -> str:
    """One from reference checking has no places, only its entry."""
    rows = [(escape(place.section), _in_context(place)) for place in finding.places]
    if not rows and finding.ref_id in entries:
        rows = [("Bibliography", entries[finding.ref_id])]
    return f'<p class="cause">{escape(finding.text)}</p>\n' + (_table((), rows) if rows else "")


def _in_context(place: Match | Occurrence) -> str:
    before, text, after = (place.sentence[slice(*span)] for span in pairwise((0, place.start, place.end, None)))
    return f"{escape(before)}<mark>{escape(text)}</mark>{escape(after)}"
