from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, wrong_credentials
from attestary.domain.ids import new_id


def change_password(work: Work, proved_hash: str | None, new_hash: str) -> None:
    account = work.load(Account, work.caller.account_id)
    if account.password_hash != proved_hash:
        raise wrong_credentials()
    account.set_password(new_hash, keep_session=work.caller.session_id)


def request_reset(work: Work, account_id: str) -> None:
    work.load(Account, account_id).request_reset(new_id(), work.now)


def reset_password(work: Work, account_id: str, reset_id: str, new_hash: str) -> None:
    work.load(Account, account_id).reset_password(reset_id, new_hash)
