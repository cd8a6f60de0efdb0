from attestary.domain.accounts.api_keys import token_hash
from attestary.domain.accounts.second_factor import (
    CodeUsed,
    RecoveryCodeUsed,
    SecondFactor,
    SecondFactorDisabled,
    SecondFactorEnabled,
)
from attestary.domain.workspaces.invite import Invite, InviteAccepted, InviteRevoked, InviteSent
from tests.rules.scenario import NOW, given, with_secret

ADDRESS, WEEK_LATER = "bo@example.org", "2030-01-08T00:00:00.000000Z"


def invited():
    sending = given(Invite).when(Invite.send, 1, ADDRESS, "editor", "ada", NOW)
    return sending.then(InviteSent(1, ADDRESS, "editor", "ada", WEEK_LATER))


def test_an_invite_is_for_one_address_and_works_once():
    invite = invited().when(Invite.accept, "cy", "cy@example.org", NOW).then_refused("invite_for_another")
    invite.when(Invite.accept, "bo", ADDRESS, NOW).then(InviteAccepted("bo"))
    invite.when(Invite.accept, "bo", ADDRESS, NOW).then_refused("invite_accepted")
    invite.when(Invite.revoke).then_refused("invite_not_found")


def test_an_invite_ends_after_a_week_or_when_it_is_revoked():
    invite = invited().when(Invite.accept, "bo", ADDRESS, WEEK_LATER).then_refused("invite_expired")
    invite.when(Invite.revoke).then(InviteRevoked())
    invite.when(Invite.accept, "bo", ADDRESS, NOW).then_refused("invite_revoked")


def test_a_second_factor_is_turned_on_by_a_right_code_and_each_later_one_works_once():
    factor = given(SecondFactor).when(SecondFactor.use, "", None).then_nothing()
    factor.when(SecondFactor.enable, None).then_refused("invalid_code")
    factor.when(SecondFactor.enable, 7).then(SecondFactorEnabled(7))
    factor.when(SecondFactor.offer, "another key").then_refused("second_factor_on")
    factor.when(SecondFactor.use, "", None).then_refused("code_required")
    factor.when(SecondFactor.use, "123456", 7).then_refused("invalid_code")
    factor.when(SecondFactor.use, "654321", 8).then(CodeUsed(8))
    factor.when(SecondFactor.use, "654321", 8).then_refused("invalid_code")


def test_a_recovery_code_works_once_however_it_is_typed():
    factor = given(SecondFactor, SecondFactorEnabled(7)).when(SecondFactor.issue_recovery_codes, ["abcd-efgh"])
    factor.when(SecondFactor.use, "ABCD EFGH", None).then(with_secret(RecoveryCodeUsed(), token_hash("abcdefgh")))
    factor.when(SecondFactor.use, "abcd-efgh", None).then_refused("invalid_code")
    factor.when(SecondFactor.disable).then(SecondFactorDisabled())
    factor.when(SecondFactor.issue_recovery_codes, ["abcd-efgh"]).then_refused("second_factor_off")
