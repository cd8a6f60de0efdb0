"""An uploaded manuscript with its settings, and the scan token that stands for the two."""

import re
import time
from collections.abc import Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import asdict

from attestary.commands.context import Context
from attestary.commands.linking.manuscripts import Scan, scan_manuscript
from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, Malformed, TooLarge, Unauthenticated
from attestary.domain.linking.scan_token import Binding, hash_of, invalid_token
from attestary.domain.linking.settings import LinkSettings, unknown_settings
from attestary.projections.linking.presets import usable_preset

LARGEST_FILE = 25 * 1024 * 1024
TOO_LARGE = "File exceeds 25MB limit"
TOKEN_SECONDS = 30 * 24 * 3600


class Submission(NamedTuple):
    filename: str
    data: bytes
    settings: LinkSettings
    warnings: Sequence[str] = ()


class Scanned(NamedTuple):
    filename: str
    settings: LinkSettings
    scan: Scan
    binding: Binding
    warnings: Sequence[str]


def submit_manuscript(context: Context, *, filename: str, data: bytes, settings: dict[str, object]) -> Submission:
    """What `settings` says goes over what its preset says."""
    if len(data) > LARGEST_FILE:
        raise TooLarge("too_large", TOO_LARGE)
    if preset_id := settings.get("preset_id"):
        settings = (
            msgspec.to_builtins(usable_preset(context.reader, context.caller, str(preset_id)).settings) | settings
        )
    try:
        checked = msgspec.convert(settings, LinkSettings)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_settings", f"A setting is wrong: {str(error).replace('$.', '')}.") from None
    name = re.split(r"[/\\]", filename)[-1][-200:] or "manuscript.docx"
    return Submission(filename=name, data=data, settings=checked, warnings=unknown_settings(settings))


def scan_submission(submission: Submission, open_manuscript: OpenManuscript) -> Scanned:
    try:
        scan = scan_manuscript(open_manuscript, submission.data, submission.settings)
    except Malformed as refusal:
        raise Malformed(refusal.code, refusal.message, error="DOCX rejected") from None
    binding = Binding.of(hash_of(submission.data), submission.settings, scan.graph)
    return Scanned(
        filename=submission.filename,
        settings=submission.settings,
        scan=scan,
        binding=binding,
        warnings=submission.warnings,
    )


def scan_token(tokens: Tokens, caller: Caller, *, job_id: str, binding: Binding) -> str:
    return tokens.sign("scan", caller.home_trail, int(time.time()) + TOKEN_SECONDS, job=job_id, **asdict(binding))


def read_scan_token(tokens: Tokens, caller: Caller, *, token: str, fingerprint: str) -> tuple[str, Binding]:
    """The job that the token belongs to, and what it was given for."""
    if not (token and fingerprint):
        raise invalid_token("missing", "Send the scanToken and the scanFingerprint that the scan gave.")
    try:
        claims = tokens.read("scan", token)
    except Unauthenticated as refusal:
        raise invalid_token("missing", refusal.message) from None
    if claims["sub"] != caller.home_trail:
        raise invalid_token("missing", "This scan token was given to another account or organisation.")
    return claims["job"], msgspec.convert(claims, Binding)
