"""RFC 3161's request and reply.

They are read with asn1crypto. rfc3161-client refuses a reply whose certificates are not sorted, as OpenSSL's are not,
and cannot check a signature without its root.
"""

import hashlib
from datetime import datetime
from typing import ClassVar, NamedTuple

from asn1crypto import cms, core, tsp
from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm

from attestary.domain.times import time_text
from attestary.domain.trails.notes import Broken
from attestary.infra.timestamps.certificates import may_stamp, name_in
from attestary.infra.timestamps.signatures import HASHES, certificates_in, signer_of

LARGEST_TOKEN = 64 * 2**10

# asn1crypto parses each part when it is first used, and a part that is absent or odd fails in any of these ways.
_UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_BAD_CERTIFICATE = (x509.InvalidVersion, x509.DuplicateExtension, x509.UnsupportedGeneralNameType, UnsupportedAlgorithm)


class _Reply(core.Sequence):  # type: ignore[misc]
    """asn1crypto's own requires the token, which a refusal lacks."""

    _fields: ClassVar = [("status", tsp.PKIStatusInfo), ("token", cms.ContentInfo, {"optional": True})]


class Token(NamedTuple):
    time: datetime
    nonce: int | None
    authority: str
    signer: x509.Certificate
    certificates: list[x509.Certificate]

    @property
    def time_text(self) -> str:
        return time_text(self.time)


def query_for(data: bytes, nonce: int) -> bytes:
    imprint = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": hashlib.sha256(data).digest()}
    return bytes(tsp.TimeStampReq({"version": 1, "message_imprint": imprint, "nonce": nonce, "cert_req": True}).dump())


def read_token(reply: bytes, data: bytes, what: str) -> Token:
    """It must stamp `data`, and be signed by a certificate that it holds. Whether to trust that is not asked here."""
    try:
        return _read(reply, data, what)
    except InvalidSignature:
        raise Broken(f"{what} has no valid signature.") from None
    except (*_UNREADABLE, *_BAD_CERTIFICATE):
        raise Broken(f"{what} is not a readable RFC 3161 timestamp.") from None


def _read(reply: bytes, data: bytes, what: str) -> Token:
    parts = _Reply.load(reply, strict=True)
    if (status := parts["status"]["status"].native) not in ("granted", "granted_with_mods"):
        reasons = ", ".join(sorted(map(str, parts["status"]["fail_info"].native or [status])))
        raise Broken(f"{what} is a refusal ({reasons}).")
    signed = parts["token"]["content"]
    content = bytes(signed["encap_content_info"]["content"])
    signer, facts = signer_of(signed, content), tsp.TSTInfo.load(content, strict=True)
    imprint = facts["message_imprint"]
    algorithm, digest = imprint["hash_algorithm"]["algorithm"].native, imprint["hashed_message"]
    if algorithm not in HASHES or digest.native != hashlib.new(algorithm, data).digest():
        raise Broken(f"{what} stamps something else than the checkpoint.")
    time = facts["gen_time"].native
    if not may_stamp(signer, time):
        raise Broken(f"{what} is signed with a certificate that was not valid for timestamps at its time.")
    return Token(
        time=time,
        nonce=facts["nonce"].native,
        authority=name_in(signer),
        signer=signer,
        certificates=certificates_in(signed),
    )
