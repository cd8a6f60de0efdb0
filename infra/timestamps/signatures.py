"""The signature of a timestamp: CMS SignedData (RFC 5652 section 5.4), as RFC 3161 narrows it."""

import hashlib
from typing import Any

from asn1crypto import cms
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding

HASHES: dict[str, hashes.HashAlgorithm] = {
    "sha256": hashes.SHA256(),
    "sha384": hashes.SHA384(),
    "sha512": hashes.SHA512(),
}


def certificates_in(signed: cms.SignedData) -> list[x509.Certificate]:
    held = (one.chosen for one in signed["certificates"] if one.name == "certificate")
    return [x509.load_der_x509_certificate(one.dump()) for one in held]


def signer_of(signed: cms.SignedData, content: bytes) -> x509.Certificate:
    """The certificate whose key signed this content as a timestamp. Raises `InvalidSignature` if none did."""
    [info] = signed["signer_infos"]
    attributes = {one["type"].native: one["values"][0] for one in info["signed_attrs"]}
    algorithm = HASHES[info["digest_algorithm"]["algorithm"].native]
    if attributes["content_type"].native != "tst_info":
        raise InvalidSignature
    if attributes["message_digest"].native != hashlib.new(algorithm.name, content).digest():
        raise InvalidSignature
    signer = _named_certificate(attributes, certificates_in(signed))
    _verify(signer, info, algorithm)
    return signer


def _named_certificate(attributes: dict[str, Any], held: list[x509.Certificate]) -> x509.Certificate:
    """The signed attributes give its hash (RFC 5816), so no other certificate of the same key can stand in for it."""
    if "signing_certificate_v2" in attributes:
        named = attributes["signing_certificate_v2"]["certs"][0]
        algorithm = named["hash_algorithm"]["algorithm"].native
    else:
        named, algorithm = attributes["signing_certificate"]["certs"][0], "sha1"
    for certificate in held:
        if hashlib.new(algorithm, certificate.public_bytes(Encoding.DER)).digest() == named["cert_hash"].native:
            return certificate
    raise InvalidSignature


def _verify(signer: x509.Certificate, info: cms.SignerInfo, algorithm: hashes.HashAlgorithm) -> None:
    key, signature, scheme = signer.public_key(), info["signature"].native, info["signature_algorithm"]
    attributes = b"\x31" + info["signed_attrs"].dump()[1:]  # They are signed with the tag of a SET.
    if isinstance(key, ec.EllipticCurvePublicKey):
        key.verify(signature, attributes, ec.ECDSA(algorithm))
    elif isinstance(key, rsa.RSAPublicKey) and scheme.signature_algo == "rsassa_pss":
        key.verify(signature, attributes, padding.PSS(padding.MGF1(algorithm), padding.PSS.AUTO), algorithm)
    elif isinstance(key, rsa.RSAPublicKey):
        key.verify(signature, attributes, padding.PKCS1v15(), algorithm)
    else:
        raise InvalidSignature
