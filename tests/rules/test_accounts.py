import pytest

from attestary.domain.accounts.account import (
    MOST_SESSIONS,
    Account,
    AddressVerified,
    Approved,
    Banned,
    MadeOperator,
    PasswordChanged,
    Registered,
    ResetRequested,
    SessionRefreshed,
    SessionsEnded,
    SignedIn,
    ThemeChosen,
)
from attestary.domain.accounts.api_keys import MOST_KEYS, ApiKeys, KeyIssued, KeyRevoked, token_hash
from tests.rules.scenario import NOW, given, with_secret

IN_30_DAYS = "2030-01-31T00:00:00.000000Z"
IN_AN_HOUR = "2030-01-01T01:00:00.000000Z"
SECRET_KEY = "sk_attestary_abcdef123456"


def registered(status="active"):
    return with_secret(Registered("ada@example.org", "Ada", status), "hash")


def signed_in(session_id):
    return SignedIn(session_id, IN_30_DAYS)


def test_an_email_is_folded_and_must_look_like_one():
    given(Account).when(Account.register, " Ada@Example.org", "Ada", "hash", "active").then(registered())
    given(Account).when(Account.register, "ada", "Ada", "hash", "active").then_refused("invalid_email")


@pytest.mark.parametrize(("status", "code"), [("pending", "account_pending"), ("banned", "account_suspended")])
def test_only_an_active_account_signs_in_or_gets_a_reset(status, code):
    account = given(Account, registered(status))
    account.when(Account.sign_in, "phone", "hash", NOW).then_refused(code)
    account.when(Account.request_reset, "reset", NOW).then_nothing()
    account.when(Account.approve).then(Approved())
    account.when(Account.sign_in, "phone", "hash", NOW).then(signed_in("phone"))


def test_a_password_that_changed_since_it_was_checked_does_not_sign_in():
    given(Account, registered()).when(Account.sign_in, "phone", "old hash", NOW).then_refused("invalid_credentials")


def test_signing_in_ends_expired_sessions():
    account = given(Account, registered(), SignedIn("old", NOW), signed_in("live"))
    account.when(Account.sign_in, "new", "hash", NOW).then(SessionsEnded(["old"], "expired"), signed_in("new"))


def test_one_session_too_many_ends_the_oldest():
    account = given(Account, registered(), *(signed_in(str(number)) for number in range(MOST_SESSIONS)))
    account.when(Account.sign_in, "new", "hash", NOW).then(SessionsEnded(["0"], "expired"), signed_in("new"))


def test_a_refresh_token_works_once():
    account = given(Account, registered(), signed_in("phone"))
    account.when(Account.refresh, "phone", 0, NOW).then(SessionRefreshed("phone", IN_30_DAYS))
    account.when(Account.refresh, "phone", 0, NOW).then_refused("invalid_token")


def test_signing_out_ends_only_live_sessions():
    account = given(Account, registered(), signed_in("phone"))
    account.when(Account.sign_out, {"phone", "unknown"}).then(SessionsEnded(["phone"], "on request"))
    account.when(Account.sign_out, {"phone"}).then_nothing()


def test_a_ban_ends_every_session():
    account = given(Account, registered(), signed_in("phone"))
    account.when(Account.ban).then(Banned(), SessionsEnded(["phone"], "banned"))
    account.when(Account.ban).then_nothing()


def test_a_new_password_ends_the_other_sessions():
    account = given(Account, registered(), signed_in("phone"), signed_in("desk"))
    account.when(Account.set_password, "new hash", keep_session="desk")
    account.then(with_secret(PasswordChanged(), "new hash"), SessionsEnded(["phone"], "new password"))


def test_only_the_newest_reset_code_works_and_only_once():
    account = given(Account, registered(), ResetRequested("first", IN_AN_HOUR))
    account.when(Account.request_reset, "second", NOW).then(ResetRequested("second", IN_AN_HOUR))
    account.when(Account.reset_password, "first", "new hash").then_refused("invalid_token")
    account.when(Account.reset_password, "second", "new hash").then(
        with_secret(PasswordChanged(), "new hash"), AddressVerified()
    )
    account.when(Account.reset_password, "second", "new hash").then_refused("invalid_token")


def test_what_an_account_already_is_records_nothing():
    account = given(Account, registered(), MadeOperator(), ThemeChosen("dark"))
    account.when(Account.approve).then_nothing()
    account.when(Account.make_operator).then_nothing()
    account.when(Account.choose_theme, "dark").then_nothing()


def test_a_key_is_kept_only_as_a_prefix_and_a_hash():
    issued = with_secret(KeyIssued("1", "Key abcdef", "sk_attestary_abcdef", False), token_hash(SECRET_KEY))
    given(ApiKeys).when(ApiKeys.issue, "1", SECRET_KEY, name=None, for_workspace=False).then(issued)


def test_an_organisations_keys_have_different_names():
    keys = given(ApiKeys, KeyIssued("1", "Build", "prefix", True))
    keys.when(ApiKeys.issue, "2", SECRET_KEY, "Build", for_workspace=True).then_refused("key_name_taken")


def test_live_keys_are_limited():
    keys = given(ApiKeys, *(KeyIssued(str(number), "Build", "prefix", False) for number in range(MOST_KEYS)))
    keys.when(ApiKeys.issue, "new", SECRET_KEY, "Build", for_workspace=False).then_refused("too_many_keys")


def test_a_key_is_revoked_once():
    keys = given(ApiKeys, KeyIssued("1", "Build", "prefix", False))
    keys.when(ApiKeys.revoke, "1").then(KeyRevoked("1", "Build"))
    keys.when(ApiKeys.revoke, "1").then_refused("key_not_found")
