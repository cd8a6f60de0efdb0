from msgspec import Struct

from attestary.domain.accounts.second_factor import (
    RecoveryCodesIssued,
    RecoveryCodeUsed,
    SecondFactor,
    SecondFactorDisabled,
)
from attestary.domain.log.read_model import Reader, Rows, read_model


class SecondFactorRow(Struct, frozen=True):
    recovery_codes_left: int


@read_model(SecondFactorRow)
def second_factors(
    rows: Rows[SecondFactorRow], event: RecoveryCodesIssued | RecoveryCodeUsed | SecondFactorDisabled
) -> None:
    match event:
        case RecoveryCodesIssued():
            rows.put(SecondFactorRow(len((event.secret or "").split())))
        case RecoveryCodeUsed() if row := rows.get():
            rows.put(SecondFactorRow(row.recovery_codes_left - 1))
        case SecondFactorDisabled():
            rows.delete()


def second_factor_of(reader: Reader, account_id: str) -> SecondFactorRow | None:
    """None unless it is on."""
    return reader.get(second_factors, SecondFactor.stream(account_id))
