from collections.abc import Iterable
from typing import Literal

from attestary.commands.documents.access import role_of
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account
from attestary.domain.documents.document import Document
from attestary.domain.documents.notifications import Notice, Notification, Notified, Reason


def notify(work: Work, account_ids: Iterable[str], notice: Notice) -> None:
    for account_id in sorted(set(account_ids) - {work.caller.account_id}):
        if work.load(Account, account_id).version:
            number = work.next_number()
            work.load(Notification, account_id, str(number)).record(Notified(number, notice))


def notify_readers(
    work: Work,
    doc_id: str,
    account_ids: Iterable[str],
    reason: Reason,
    link_type: Literal["comment", "suggestion", "doc"],
    link_id: str | int,
) -> None:
    """Those who may not read the document are not told."""
    document = work.load(Document, doc_id)
    notice = Notice(reason, link_type, str(link_id), doc_id, document.workspace_id, work.caller.account_id)
    notify(work, [account_id for account_id in account_ids if role_of(work, document, account_id)], notice)


def own_notification(work: Work, number: int) -> Notification:
    return work.load(Notification, work.caller.account_id, str(number)).existing()
