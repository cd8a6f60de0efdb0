from collections.abc import Iterable
from typing import Literal

from attestary.commands.documents.access import role_of
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account
from attestary.domain.documents.document import Document
from attestary.domain.documents.notifications import Notice, Notification, Notified, Reason
from attestary.domain.errors import Forbidden
from attestary.projections.documents.items import existing_item
from attestary.projections.documents.notifications import notifications, unread_ids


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
    notice = Notice(
        reason=reason,
        link_type=link_type,
        link_id=str(link_id),
        doc_id=doc_id,
        workspace_id=document.workspace_id,
        actor_id=work.caller.account_id,
    )
    notify(work, [account_id for account_id in account_ids if role_of(work, document, account_id)], notice)


def mark_read(work: Work, number: int) -> None:
    _own(work, number).mark_read()


def mark_all_read(work: Work, workspace_id: str | None) -> int:
    account_id = work.caller.account_id
    work.lock(account_id)
    unread = unread_ids(work, account_id, workspace_id)
    for number in unread:
        work.load(Notification, account_id, str(number)).existing().mark_read()
    return len(unread)


def delete_notification(work: Work, number: int) -> None:
    _own(work, number).delete()


def _own(work: Work, number: int) -> Notification:
    if existing_item(work, notifications, number, "notification").account_id != work.caller.account_id:
        raise Forbidden("not_yours", "This notification is somebody else's.")
    return work.load(Notification, work.caller.account_id, str(number)).existing()
