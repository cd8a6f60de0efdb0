"""The store's signing key. It is read at each use, so that every process follows a rotation at once."""

import os

import msgspec
from msgspec import Struct

from attestary.commands.ports.work import Work
from attestary.domain.trails.notes import KeyLink, Signer
from attestary.infra.store.database import Database, Sql
from attestary.infra.store.keyring import KEY_SIZE, Keyring, seal, unseal
from attestary.infra.store.work import connection_of

_ROW = "signer"


class _Keys(Struct):
    seed: bytes
    links: list[KeyLink]


class StoredSigningKeys:
    def __init__(self, database: Database, keyring: Keyring) -> None:
        self._database = database
        self._wrapper = keyring["signing"]
        self._name = f"attestary-{keyring.pseudonym('signing key name')[:16]}"
        seed = os.urandom(KEY_SIZE)
        first = self._sealed(_Keys(seed, [KeyLink(str(Signer(self._name, seed).key), None)]))
        database.maintain(
            lambda sql: sql.run("INSERT INTO keyring VALUES (?, ?) ON CONFLICT DO NOTHING", [_ROW, first])
        )

    def current(self) -> tuple[Signer, list[KeyLink]]:
        with self._database.connect() as sql:
            keys = self._read(sql)
        return Signer(self._name, keys.seed), keys.links

    def rotate(self, work: Work) -> KeyLink:
        sql = connection_of(work)
        keys, seed = self._read(sql), os.urandom(KEY_SIZE)
        successor = Signer(self._name, seed).key
        link = KeyLink(str(successor), Signer(self._name, keys.seed).endorse(successor))
        sql.run("UPDATE keyring SET wrapped = ? WHERE name = ?", [self._sealed(_Keys(seed, [*keys.links, link])), _ROW])
        return link

    def _read(self, sql: Sql) -> _Keys:
        [(sealed,)] = sql.rows("SELECT wrapped FROM keyring WHERE name = ?", [_ROW])
        return msgspec.json.decode(unseal(self._wrapper, sealed, _ROW), type=_Keys)

    def _sealed(self, keys: _Keys) -> bytes:
        return seal(self._wrapper, msgspec.json.encode(keys), _ROW)
