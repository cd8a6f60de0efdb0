"""Every read model. Replay and erasure cover exactly these."""

from typing import Any

from attestary.domain.log.read_model import ReadModel
from attestary.projections.accounts.accounts import accounts
from attestary.projections.accounts.api_keys import api_keys
from attestary.projections.accounts.sessions import sessions
from attestary.projections.billing.credits import balances, ledger
from attestary.projections.linking.insights import docs_events
from attestary.projections.linking.jobs import link_jobs, link_usage
from attestary.projections.linking.presets import presets
from attestary.projections.workspaces.members import members
from attestary.projections.workspaces.workspaces import workspaces

READ_MODELS: list[ReadModel[Any]] = [
    accounts,
    sessions,
    api_keys,
    balances,
    ledger,
    workspaces,
    members,
    link_jobs,
    link_usage,
    presets,
    docs_events,
]
