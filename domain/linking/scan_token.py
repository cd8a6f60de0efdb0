"""What a scan token binds, so that decisions apply only to the very matches that were reviewed."""

from typing import Literal, Self

import msgspec
from msgspec import Struct

from attestary.domain.errors import Unauthenticated
from attestary.domain.hashes import digest, labelled
from attestary.domain.linking.graph import LinkGraph
from attestary.domain.linking.settings import LinkSettings

Reason = Literal["missing", "file_mismatch", "settings_mismatch", "graph_mismatch"]


def hash_of(data: bytes) -> str:
    return labelled(digest(data))


def invalid_token(reason: Reason, cause: str) -> Unauthenticated:
    return Unauthenticated(reason, cause, error="scan token invalid")


class Binding(Struct, frozen=True):
    file: str
    settings: str
    graph: str

    @classmethod
    def of(cls, file_hash: str, settings: LinkSettings, graph: LinkGraph) -> Self:
        return cls(file_hash, _hash_of_value(settings), _hash_of_value(graph))

    @property
    def fingerprint(self) -> str:
        return _hash_of_value(self)

    def require_inputs(self, file_hash: str, settings: LinkSettings) -> None:
        if file_hash != self.file:
            raise invalid_token("file_mismatch", "This is not the file that was scanned. Scan it again.")
        if _hash_of_value(settings) != self.settings:
            raise invalid_token(
                "settings_mismatch", "These are not the settings of the scan. Send those, or scan again."
            )

    def require_graph(self, fingerprint: str, rescanned: Self) -> None:
        if fingerprint != self.fingerprint:
            raise invalid_token("graph_mismatch", "This scanFingerprint did not come with this scanToken.")
        if rescanned.graph != self.graph:
            raise invalid_token("graph_mismatch", "This release matches the file differently. Scan it again.")


def _hash_of_value(value: object) -> str:
    return hash_of(msgspec.json.encode(value, order="sorted"))
