from hashlib import sha256


def digest(content: str | bytes) -> str:
    return sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def labelled(hex_digest: str) -> str:
    return f"sha256:{hex_digest}"
