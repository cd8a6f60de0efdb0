from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, Theme


def choose_theme(work: Work, theme: Theme) -> None:
    work.load(Account, work.caller.account_id).choose_theme(theme)
