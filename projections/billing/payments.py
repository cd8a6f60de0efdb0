from msgspec import Struct, structs

from attestary.domain.billing.payment import CheckoutReported, DisputeDecided, RefundFailed, RefundReported
from attestary.domain.billing.subscription import SubscriptionLinked, SubscriptionReported
from attestary.domain.log.read_model import Reader, Rows, read_model


class PaymentRow(Struct, frozen=True, rename="camel"):
    id: str
    at: str
    account_id: str = ""
    credits: int = 0
    status: str = ""
    amount: int = 0
    currency: str = ""
    refunded: int = 0
    disputed: int = 0  # Lost in disputes.


class SubscriptionRow(Struct, frozen=True, rename="camel"):
    id: str
    account_id: str = ""
    status: str = ""


@read_model(PaymentRow, ("account_id", "at"))
def payments(rows: Rows[PaymentRow], event: CheckoutReported | RefundReported | RefundFailed | DisputeDecided) -> None:
    row = rows.get() or PaymentRow(event.header.key, event.header.time)
    if isinstance(event, CheckoutReported):
        rows.put(structs.replace(row, **structs.asdict(event)))
    elif isinstance(event, DisputeDecided):
        rows.put(structs.replace(row, disputed=event.disputed))
    else:
        rows.put(structs.replace(row, refunded=event.refunded))


@read_model(SubscriptionRow, ("account_id",))
def subscriptions(rows: Rows[SubscriptionRow], event: SubscriptionLinked | SubscriptionReported) -> None:
    row = rows.get() or SubscriptionRow(event.header.key)
    changes = {"status": event.status} if isinstance(event, SubscriptionReported) else {"account_id": event.account_id}
    rows.put(structs.replace(row, **changes))


def payments_of(reader: Reader, account_id: str, *, before: str, limit: int) -> list[PaymentRow]:
    return reader.find(payments, {"account_id": account_id, "at <": before}, "at DESC", limit)


def subscriptions_of(reader: Reader, account_id: str) -> list[SubscriptionRow]:
    return reader.find(subscriptions, {"account_id": account_id}, "stream")
