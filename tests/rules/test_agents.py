from attestary.domain.accounts.api_keys import token_hash
from attestary.domain.agents.agents import Agent, AgentConnected, AgentLabelled, AgentRevoked, Agents
from attestary.domain.agents.grant import (
    Consent,
    Grant,
    GrantApproved,
    GrantDenied,
    GrantRequested,
    Request,
    TokenConfirmed,
    TokenDelivered,
)
from tests.rules.scenario import NOW, given, with_secret

IN_5_MINUTES = "2030-01-01T00:05:00.000000Z"
CONSENT = Consent(account_id="ada", scope="read", alias=None, token_expires_at=None)


def agent(agent_id):
    return Agent(agent_id, "Clerk", entity_id="clerk", scope="read", alias=None, token_prefix="x", expires_at=None)


def requested():
    return with_secret(GrantRequested(Request("Clerk", "clerk", "read", IN_5_MINUTES)), token_hash("secret"))


def delivered():
    return with_secret(TokenDelivered(), token_hash("token"))


def test_an_agent_that_connects_again_loses_its_earlier_token():
    agents = given(Agents, AgentConnected(agent("1"))).when(Agents.connect, agent("2"), "hash")
    agents.then(AgentRevoked("1", "Clerk"), with_secret(AgentConnected(agent("2")), "hash"))


def test_only_a_live_agent_is_labelled_or_revoked():
    agents = given(Agents, AgentConnected(agent("1")))
    agents.when(Agents.label, "1", "Filing").then(AgentLabelled("1", "Clerk", "Filing"))
    agents.when(Agents.revoke, "1").then(AgentRevoked("1", "Clerk"))
    agents.when(Agents.label, "1", "Filing").then_refused("agent_not_found")
    agents.when(Agents.revoke, "1").then_refused("agent_not_found")


def test_a_request_lasts_five_minutes():
    grant = given(Grant).when(Grant.ask, "Clerk", "clerk", "read", "secret", NOW).then(requested())
    grant.when(Grant.approve, CONSENT, IN_5_MINUTES).then_refused("grant_expired")


def test_a_request_is_decided_once():
    given(Grant).when(Grant.approve, CONSENT, NOW).then_refused("grant_not_found")
    grant = given(Grant, requested()).when(Grant.approve, CONSENT, NOW).then(GrantApproved(CONSENT))
    grant.when(Grant.approve, CONSENT, NOW).then_refused("grant_decided")


def test_the_token_is_handed_out_once_after_approval_for_the_right_secret():
    given(Grant, requested()).when(Grant.deliver, "secret", "token", NOW).then_nothing()
    grant = given(Grant, requested(), GrantApproved(CONSENT))
    grant.when(Grant.deliver, "guess", "token", NOW).then_refused("invalid_claim_secret")
    grant.when(Grant.deliver, "secret", "token", NOW).then(delivered())
    grant.when(Grant.deliver, "secret", "token", NOW).then_refused("grant_used")


def test_only_the_one_who_approved_can_think_again():
    grant = given(Grant, requested(), GrantApproved(CONSENT))
    grant.when(Grant.deny, "grace").then_refused("grant_not_found")
    grant.when(Grant.deny, "ada").then(GrantDenied())
    grant.when(Grant.deliver, "secret", "token", NOW).then_refused("grant_denied")


def test_confirming_needs_the_token_in_time_and_is_final():
    grant = given(Grant, requested(), GrantApproved(CONSENT), delivered())
    grant.when(Grant.confirm, "guess", NOW).then_refused("invalid_token")
    grant.when(Grant.confirm, "token", IN_5_MINUTES).then_refused("invalid_token")
    grant.when(Grant.confirm, "token", NOW).then(TokenConfirmed())
    grant.when(Grant.confirm, "token", NOW).then_nothing()
    grant.when(Grant.deny, "ada").then_refused("grant_not_found")
