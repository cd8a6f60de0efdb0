"""What an editor should look at: loose ends between the text, the bibliography and the captions."""

from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import key_of
from attestary.domain.linking.crossrefs.anchors import Anchor
from attestary.domain.linking.graph import TARGET_TYPES, Finding, Match
from attestary.domain.linking.mentions import Mention

NEVER_REACHED = ("_never_cited", "_never_mentioned")  # How the codes of such findings end.


def loose_matches(matches: Sequence[Match], has_bibliography: bool) -> Iterator[Finding]:
    loose = [match for match in matches if match.status in ("unmatched", "low_confidence")]
    if not has_bibliography and (first := next((match for match in loose if match.kind == "cite"), None)):
        yield Finding(
            "no_bibliography", "No bibliography was found. Put a heading such as “References” above it.", first.ref_id
        )
    for match in loose:
        if match.status == "low_confidence":
            code = "ambiguous_citation" if match.kind == "cite" else "ambiguous_cross_reference"
        else:
            code = "citation_without_reference" if match.kind == "cite" else "cross_reference_without_target"
        yield Finding(code, f"“{match.source_text}”: {match.reason}", match.ref_id)


def incomplete_entries(matches: Sequence[Match]) -> Iterator[Finding]:
    """One for each entry that lacks something that its citations have."""
    for target_id, match in {m.target_id: m for m in matches if m.status == "ready" and m.reason}.items():
        yield Finding("reference_incomplete", f"Cited as “{match.source_text}”. {match.reason}", target_id, target_id)


def uncited_entries(entries: Sequence[Entry], mentions: Sequence[Mention]) -> Iterator[Finding]:
    cited = _reached(mentions)
    for entry in entries:
        if entry.id not in cited:
            yield Finding("reference_never_cited", f"{entry.label} is never cited.", entry.id, entry.id)


def duplicate_entries(entries: Sequence[Entry]) -> Iterator[Finding]:
    seen: dict[object, Entry] = {}
    for entry in entries:
        identities = _identities(entry)
        twins = (seen[identity] for identity in identities if identity in seen)
        if twin := next(
            (twin for twin in twins if not (twin.doi and entry.doi) or twin.doi.lower() == entry.doi.lower()), None
        ):
            yield Finding(
                "duplicate_reference", f"{entry.label} repeats an earlier entry, {twin.label}.", entry.id, entry.id
            )
        for identity in identities:
            seen.setdefault(identity, entry)


def unmentioned_anchors(anchors: Sequence[Anchor], mentions: Sequence[Mention]) -> Iterator[Finding]:
    mentioned = _reached(mentions)
    for anchor in anchors:
        if anchor.kind in ("fig", "tbl", "alg", "lst") and anchor.id not in mentioned:
            code = f"{TARGET_TYPES[anchor.kind]}_never_mentioned"
            yield Finding(code, f"{anchor.names[0]} is never mentioned in the text.", target_id=anchor.id)


def _reached(mentions: Sequence[Mention]) -> set[str]:
    """The candidates of a doubtful mention count, since that mention has a finding of its own."""
    meant = [mention for mention in mentions if mention.verdict.status in ("ready", "low_confidence")]
    return {target for m in meant for target in m.verdict.candidates} | {
        target for m in mentions for target in m.implied
    }


def _identities(entry: Entry) -> list[object]:
    identities: list[object] = [" ".join(entry.text.lower().split())]
    if entry.doi:
        identities.append(entry.doi.lower())
    if entry.date and len(title := entry.title_text or "") > 20:
        identities.append((key_of(entry.byline.surnames[0]), entry.date, key_of(title)))
    return identities
