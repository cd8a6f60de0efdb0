"""Whether a certificate may sign timestamps, and whether it leads to a root that someone trusts."""

from collections.abc import Sequence
from datetime import datetime

from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from cryptography.x509.verification import Criticality, ExtensionPolicy, PolicyBuilder, Store, VerificationError

from attestary.domain.trails.notes import Broken

_STAMPING = ExtendedKeyUsageOID.TIME_STAMPING


def read_roots(data: bytes, what: str) -> list[x509.Certificate]:
    try:
        return x509.load_pem_x509_certificates(data) if b"-----" in data else [x509.load_der_x509_certificate(data)]
    except (ValueError, x509.InvalidVersion):
        raise Broken(f"{what} holds no certificate, in PEM or DER.") from None


def name_in(certificate: x509.Certificate) -> str:
    names = certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)
    name = str(names[0].value) if names else certificate.subject.rfc4514_string()
    return "".join(filter(str.isprintable, name))


def may_stamp(certificate: x509.Certificate, time: datetime) -> bool:
    """RFC 3161 section 2.3: timestamping is its one purpose, and that is marked critical."""
    purposes = [one for one in certificate.extensions if isinstance(one.value, x509.ExtendedKeyUsage)]
    is_for_stamps = any(one.critical and list(one.value) == [_STAMPING] for one in purposes)
    return is_for_stamps and certificate.not_valid_before_utc <= time <= certificate.not_valid_after_utc


def leads_to_a_root(
    signer: x509.Certificate, *, issuers: list[x509.Certificate], roots: Sequence[x509.Certificate], time: datetime
) -> bool:
    """At the timestamp's own time, so that it outlives its certificates. Revocation is not looked up."""
    issuing = (
        ExtensionPolicy.permit_all()
        .require_present(x509.BasicConstraints, Criticality.AGNOSTIC, _require_authority)
        .may_be_present(x509.KeyUsage, Criticality.AGNOSTIC, _require_certificate_signing)
        .may_be_present(x509.ExtendedKeyUsage, Criticality.AGNOSTIC, _require_stamping)
    )
    policy = PolicyBuilder().store(Store(list(roots))).time(time)
    verifier = policy.extension_policies(ca_policy=issuing, ee_policy=ExtensionPolicy.permit_all())
    try:
        verifier.build_client_verifier().verify(signer, issuers)
    except VerificationError:
        return False
    return True


def _require_authority(_policy: object, _issuer: x509.Certificate, constraints: x509.BasicConstraints) -> None:
    if not constraints.ca:
        raise ValueError("It is no certificate authority")


def _require_certificate_signing(_policy: object, _issuer: x509.Certificate, usage: x509.KeyUsage | None) -> None:
    if usage and not usage.key_cert_sign:
        raise ValueError("It may not sign certificates")


def _require_stamping(_policy: object, _issuer: x509.Certificate, purposes: x509.ExtendedKeyUsage | None) -> None:
    if purposes and not {_STAMPING, ExtendedKeyUsageOID.ANY_EXTENDED_KEY_USAGE}.intersection(purposes):
        raise ValueError("It issues for other purposes")
