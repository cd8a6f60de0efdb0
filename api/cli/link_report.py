"""The report of a run: JSON for programs, or one self-contained page for people."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

import msgspec

from attestary.api.cli.link_files import Outcome
from attestary.domain.linking.graph import Finding, Match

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
summary { cursor: pointer; }
</style>
<h1>Link report</h1>
"""


def as_json(outcomes: Sequence[Outcome]) -> bytes:
    return msgspec.json.format(msgspec.json.encode({"files": outcomes})) + b"\n"


def as_html(outcomes: Sequence[Outcome]) -> bytes:
    rows = (
        (f'<a href="#file{number}">{escape(outcome.file)}</a>', *_totals(outcome))
        for number, outcome in enumerate(outcomes, 1)
    )
    sections = (_section(number, outcome) for number, outcome in enumerate(outcomes, 1))
    return "".join((_HEAD, _table(("File", "Citation style", "Links", "Findings"), rows), *sections)).encode()


FORMATS: dict[str, Callable[[Sequence[Outcome]], bytes]] = {".json": as_json, ".html": as_html, ".htm": as_html}


def _totals(outcome: Outcome) -> tuple[str, str, str]:
    if outcome.error:
        return "<strong>Failed</strong>", "", ""
    return outcome.style or "none", str(outcome.link_count), str(len(outcome.findings))


def _section(number: int, outcome: Outcome) -> str:
    heading = f'<h2 id="file{number}">{escape(outcome.file)}</h2>\n'
    if outcome.error:
        return f"{heading}<p>{escape(outcome.error)}</p>\n"
    labels = {target.target_id: escape(target.label) for target in outcome.targets}
    contexts = labels | {reference.ref_id: reference.ref_text_html for reference in outcome.references}
    contexts |= {match.ref_id: _in_context(match) for match in outcome.matches}
    findings = [_finding_row(finding, contexts) for finding in outcome.findings]
    matches = [
        (contexts[match.ref_id], match.status.replace("_", " "), labels.get(match.target_id or "", ""))
        for match in outcome.matches
    ]
    return (
        heading
        + (_table(("Finding", "Where"), findings) if findings else "<p>No findings.</p>\n")
        + f"<details><summary>All {len(matches)} matches</summary>\n"
        + _table(("Text", "Status", "Target"), matches)
        + "</details>\n"
    )


def _finding_row(finding: Finding, contexts: dict[str, str]) -> tuple[str, str]:
    return escape(finding.text), contexts.get(finding.ref_id or finding.target_id or "", "")


def _in_context(match: Match) -> str:
    before, after = match.sentence[: match.start], match.sentence[match.end :]
    return f"{escape(before)}<mark>{escape(match.source_text)}</mark>{escape(after)}"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Cells are HTML already."""
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f"<table>\n<tr>{head}</tr>\n{body}</table>\n"
