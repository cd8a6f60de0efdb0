from hashlib import sha256

import msgspec


def shape_of(kind: type, *rest: object) -> str:
    """A fingerprint of how derived data is laid out, to tell when stored copies are out of date."""
    return sha256(msgspec.json.encode([msgspec.json.schema(kind), *rest], order="sorted")).hexdigest()
