from msgspec import Struct

from attestary.domain.accounts.api_keys import ApiKeys, KeyIssued, KeyRevoked, token_hash
from attestary.domain.log.read_model import Reader, Rows, read_model


class KeyRow(Struct, frozen=True):
    id: str
    owner_id: str
    for_workspace: bool
    name: str
    prefix: str
    hash: str
    created_at: str
    is_active: bool = True


@read_model(KeyRow, ("hash",), ("id",))
def api_keys(rows: Rows[KeyRow], event: KeyIssued | KeyRevoked) -> None:
    match event:
        case KeyIssued(key_id, name, prefix, for_workspace):
            header = event.header
            rows.put(
                KeyRow(
                    id=key_id,
                    owner_id=header.trail,
                    for_workspace=for_workspace,
                    name=name,
                    prefix=prefix,
                    hash=event.secret or "",
                    created_at=header.time,
                ),
                key_id,
            )
        case KeyRevoked():
            rows.update(event.key_id, is_active=False)


def keys_of(reader: Reader, owner_id: str) -> list[KeyRow]:
    return sorted(reader.find(api_keys, {"stream": ApiKeys.stream(owner_id)}), key=lambda key: key.created_at)[::-1]


def live_key(reader: Reader, key: str) -> KeyRow | None:
    return next((row for row in reader.find(api_keys, {"hash": token_hash(key)}) if row.is_active), None)


def key_by_id(reader: Reader, key_id: str) -> KeyRow | None:
    return next(iter(reader.find(api_keys, {"id": key_id})), None)
