"""A reviewer's word on a match or a reference."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.errors import Malformed
from attestary.domain.linking.bibliography.addresses import find_doi
from attestary.domain.linking.graph import LinkGraph, Match


class Decision(Struct, frozen=True, rename="camel", omit_defaults=True):
    ref_id: str
    status: Literal["approved", "skipped", "retargeted", "link_only"]
    target_id: str | None = None
    doi: str | None = None
    reason: str | None = None


def check_decisions(graph: LinkGraph, decisions: Sequence[Decision]) -> dict[str, Decision]:
    """The last decision on each id, with its DOI in bare form. Refuses any that cannot be carried out."""
    matches = {match.ref_id: match for match in graph.matches}
    references = {reference.ref_id for reference in graph.references}
    targets = {target.target_id for target in graph.targets}
    for decision in decisions:
        name, target = decision.ref_id, decision.target_id
        if name not in matches and name not in references:
            raise Malformed("unknown-ref-id", f"This scan has no match or reference {name!r}.")
        if target and target not in targets:
            raise Malformed("unknown-target-id", f"The decision on {name} names {target!r}, which is not a target.")
        if decision.status == "retargeted" and not (target if name in matches else decision.doi):
            wanted = "targetId" if name in matches else "doi"
            raise Malformed("missing-target-id", f"To retarget {name}, give a {wanted}.")
    return {decision.ref_id: _with_bare_doi(decision) for decision in decisions}


def chosen_target(match: Match, decision: Decision | None) -> str | None:
    """Where the match is to link. Approving a match that has no target links nothing."""
    if decision is None:
        return match.target_id if match.status == "ready" else None
    return None if decision.status == "skipped" else decision.target_id or match.target_id


def _with_bare_doi(decision: Decision) -> Decision:
    if not decision.doi:
        return decision
    if doi := find_doi(decision.doi):
        return replace(decision, doi=doi)
    raise Malformed("invalid-doi", f"The decision on {decision.ref_id} needs a DOI such as 10.1000/182.")
