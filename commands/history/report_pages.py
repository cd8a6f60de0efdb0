"""The pages of a PDF report, as HTML."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from attestary.commands.ports.conversion import PAGE_BREAK
from attestary.domain.documents.assents import NOTICE, Assented
from attestary.domain.times import day_in_words, in_words, time_at
from attestary.projections.history.changes import RUN_SIGN, Span
from attestary.projections.history.filters import Filter
from attestary.projections.history.pages import shortened
from attestary.projections.history.telling import ReadableChange
from attestary.projections.history.wording.words import Diff, Value

LONGEST_VALUE = 1500
MOST_DIFFS = 40

_READING = (
    "Each entry is one act by one person or program, or one unbroken run of their typing. Times are in UTC, by the "
    "server's clock. Names are those in use when this report was made. An undo is an entry of its own, and the entry "
    "that it undid stays. Private notes are never shown, nor is anything erased or closed to the person who asked for "
    "this report; the entry then says only that something was done."
)
_STEPS = (
    "Ask for the bundle of each history below. It is a zip file that holds every event and every stored file.",
    "Get the verifier key from a source that you trust, and compare it with the one printed here.",
    "Save the history's checkpoint as a text file, exactly as printed. Its last line is one line, however it wraps.",
    "Run the command below. It needs no server, and fails if any event up to the checkpoint was changed, left out "
    "or put in afterwards.",
    "Find any entry of this report in the bundle's file events.jsonl, by its event numbers or by its change.",
)
_LIMITS = (
    "A checkpoint is a signed fingerprint of a whole history. Whoever runs the server could rewrite a history and sign "
    "it anew, but could not make it agree with a checkpoint that someone else has kept, such as this one. The check "
    "shows what was recorded, and under which account. It does not show who sat at the keyboard. The sentences here "
    "are made from the events, and are not themselves signed; this file's SHA-256 hash is recorded in the first "
    "history below, just after its checkpoint."
)


class Report(NamedTuple):
    trail: str
    name: str
    made_at: str
    made_by: str
    wanted: Filter
    actor_name: str  # Of the actor in the filter.
    is_held: bool
    changes: list[ReadableChange]
    key: str
    checkpoints: list[tuple[str, str]]  # The name of a trail, and its signed checkpoint.


def report_html(report: Report) -> str:
    parts = [*_front(report), *_actors(report), *_assents(report), *_changes(report), PAGE_BREAK, *_proof(report)]
    return "".join(parts)


def _front(report: Report) -> Iterator[str]:
    changes = report.changes
    period = f", from {in_words(changes[0].time)} to {in_words(changes[-1].time)}" if changes else ""
    facts = {
        "Record of": report.name,
        "Made": f"{in_words(report.made_at)}, for {report.made_by}",
        "Covers": "; ".join(_choices(report)) or "The whole history, with nothing filtered out",
        "Entries": f"{len(changes):,}{period}",
        "Legal hold": "In force" if report.is_held else "",
        "Identifier": report.trail,
    }
    yield "<h1>Record of changes</h1>"
    yield _table((110, 514), [], ([f"<b>{name}</b>", escape(fact)] for name, fact in facts.items() if fact))
    yield f"<p>{escape(_READING)} The last part says how to check this record.</p>"


def _choices(report: Report) -> Iterator[str]:
    wanted, (start, end) = report.wanted, report.wanted.span
    choices = {
        "from {}": in_words(time_at(start)) if start else "",
        "up to {}": in_words(time_at(end - 1)) if 0 < end < Span().end else "",
        "by {}": report.actor_name,
        "of the type “{}”": wanted.type,
        "about “{}”": wanted.thing,
        "with the words “{}”": wanted.words,
    }
    return (f"Only changes {phrase.format(choice)}" for phrase, choice in choices.items() if choice)


def _actors(report: Report) -> Iterator[str]:
    counts = Counter((change.actor, change.actor_name, change.on_behalf_of) for change in report.changes)
    rows = (
        [escape(name), escape(_standing(actor, principal)), f"<code>{escape(actor)}</code>", f"{count:,}"]
        for (actor, name, principal), count in counts.most_common()
    )
    if counts:
        yield "<h2>Who acted</h2>"
        yield _table((115, 125, 324, 60), ["Name", "Acting as", "Identifier", "Entries"], rows)


def _standing(actor: str, principal: str | None) -> str:
    kind = {"user": "A signed-in person", "agent": "An AI agent", "key": "An API key"}.get(actor.partition(":")[0])
    return f"{kind}, for {principal}" if principal else kind or "No person"


def _assents(report: Report) -> Iterator[str]:
    rows = [
        [
            str(number),
            f"{escape(change.actor_name)}<br>{in_words(change.time)}",
            f"{escape(change.trail_name)}, {escape(diff.thing)}<br>{_hash(diff.after)}",
        ]
        for number, change in enumerate(report.changes, 1)
        if Assented.TOPIC in change.types
        for diff in change.diffs
    ]
    if rows:
        yield f"<h2>Assents</h2><p>{escape(NOTICE)}</p>"
        yield _table((44, 260, 320), ["No.", "Who, and when", "To what, and its SHA-256 hash"], rows)


def _changes(report: Report) -> Iterator[str]:
    yield "<h2>The changes</h2>" if report.changes else "<h2>The changes</h2><p>There are none.</p>"
    numbers = {(change.trail, one): number for number, change in enumerate(report.changes, 1) for one in change.changes}
    for day, own in groupby(enumerate(report.changes, 1), key=lambda pair: day_in_words(pair[1].time)):
        rows = (
            [str(number), f"{change.time[11:19]}<br>{escape(change.actor_name)}", _account(change, report, numbers)]
            for number, change in own
        )
        yield f"<h3>{day}</h3>" + _table((44, 110, 470), ["No.", "When, who", "What was done"], rows)


def _account(change: ReadableChange, report: Report, numbers: dict[tuple[str, str], int]) -> str:
    lines = [f"<b>{escape(change.text)}</b>"]
    if change.trail != report.trail:
        lines.insert(0, f"<i>In: {escape(change.trail_name)}</i>")
    for phrase, other in ("Takes back no.", change.undoes), ("Taken back by no.", change.undone_by):
        if number := numbers.get((change.trail, other or "")):
            lines.append(f"{phrase} {number}.")
    diffs = [
        diff for diff in shortened(change, longest=LONGEST_VALUE, most_diffs=MOST_DIFFS).diffs if _adds(diff, change)
    ]
    lines += (escape(step) for step in change.also[:MOST_DIFFS] if not any(diff.thing in step for diff in diffs))
    names_things = len({diff.thing for diff in change.diffs}) > 1
    lines += (_diff(diff, names_things) for diff in diffs)
    events = f"event {change.first_event}"
    if change.last_event > change.first_event:
        events = f"events {change.first_event} to {change.last_event}"
    lines.append(f"<sub>{events}, change {change.change.replace(RUN_SIGN, ' to ')}</sub>")
    return "<br>".join(lines)


def _adds(diff: Diff, change: ReadableChange) -> bool:
    """Not if a sentence has already said it."""
    values = [value for value in (diff.before, diff.after) if value not in (None, "")]
    said = " ".join([change.text, *change.also[:MOST_DIFFS]])
    is_told_by_verb = diff.field in ("done", "deleted", "exists", "resolved", "in the trash", "signed off")
    return not (is_told_by_verb or all(f"“{value}”" in said for value in values))


def _diff(diff: Diff, names_thing: bool) -> str:
    label = f"{diff.thing}, {diff.field}" if names_thing else diff.field
    show = _hash if diff.field.startswith("SHA-256") else _value
    if diff.before in (None, ""):
        told = show(diff.after)
    elif diff.after in (None, ""):
        told = f"<i>was</i> {show(diff.before)}"
    else:
        told = f"<i>was</i> {show(diff.before)}; <i>now</i> {show(diff.after)}"
    return f"{escape(label[0].upper() + label[1:])}: {told}"


def _value(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"“{escape(value).replace(chr(10), ' ¶ ')}”" if isinstance(value, str) else f"{value:,}"


def _hash(value: Value) -> str:
    return f"<code>{escape(str(value))}</code>"


def _proof(report: Report) -> Iterator[str]:
    yield f"<h2>How to check this record</h2><p>{escape(_LIMITS)}</p>"
    yield "<ol>" + "".join(f"<li><p>{escape(step)}</p></li>" for step in _STEPS) + "</ol>"
    yield "<pre>attestary verify bundle.zip --key KEY --since checkpoint.txt</pre>"
    yield f"<h3>Verifier key</h3><pre>{escape(report.key)}</pre>"
    for name, checkpoint in report.checkpoints:
        yield f"<h3>Checkpoint: {escape(name)}</h3><pre>{escape(checkpoint.rstrip())}</pre>"


def _table(widths: Sequence[int], heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(widths, cells, strict=True)
        return "<tr>" + "".join(f'<{tag} colwidth="{width}"><p>{cell}</p></{tag}>' for width, cell in pairs) + "</tr>"

    return f"<table>{row('th', heads) if heads else ''}{''.join(row('td', cells) for cells in rows)}</table>"
