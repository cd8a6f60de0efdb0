"""An uploaded manuscript with its settings, and the scan token that stands for the two."""

import re
import time
from contextlib import suppress
from typing import NamedTuple

import msgspec

from attestary.api.http.call import Call
from attestary.api.linking.wire import ManuscriptForm
from attestary.commands.linking.jobs import record_scan
from attestary.commands.linking.manuscripts import Scan, scan_manuscript
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, Malformed, NotAMember, TooLarge, Unauthenticated
from attestary.domain.linking.scan_token import Binding, hash_of, invalid_token
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.read_model import Reader
from attestary.infra.docx.manuscript import open_manuscript
from attestary.projections.linking.presets import preset_by_id
from attestary.projections.workspaces.members import membership

LARGEST_FILE = 25 * 1024 * 1024
TOO_LARGE = "File exceeds 25MB limit"
TOKEN_SECONDS = 30 * 24 * 3600


class Scanned(NamedTuple):
    filename: str
    settings: LinkSettings
    scan: Scan
    binding: Binding

    def record(self, work: Work) -> str:
        return record_scan(work, self.filename, self.settings, self.binding, self.scan.graph)

    def token(self, call: Call, job_id: str) -> str:
        claims = {"job": job_id, **msgspec.structs.asdict(self.binding)}
        return call.services.tokens.sign("scan", call.caller.home_trail, int(time.time()) + TOKEN_SECONDS, **claims)


class Submission:
    def __init__(self, call: Call, form: ManuscriptForm) -> None:
        if len(form.file.data) > LARGEST_FILE:
            raise TooLarge("too_large", TOO_LARGE)
        self._call = call
        self._file = form.file
        self.file_hash = hash_of(form.file.data)
        self.settings = _settings(call, form.settings)

    def open(self) -> Scanned:
        try:
            scan = scan_manuscript(open_manuscript, self._file.data, self.settings)
        except Malformed as refusal:
            raise Malformed(refusal.code, refusal.message, error="DOCX rejected") from None
        filename = re.split(r"[/\\]", self._file.filename)[-1][-200:] or "manuscript.docx"
        return Scanned(filename, self.settings, scan, Binding.of(self.file_hash, self.settings, scan.graph))

    def redeem(self, token: str, fingerprint: str) -> tuple[str, Scanned]:
        """The job that the token belongs to. All that is cheap is checked before the file is opened."""
        if not (token and fingerprint):
            raise invalid_token("missing", "Send the scanToken and the scanFingerprint that the scan gave.")
        try:
            claims = self._call.services.tokens.read("scan", token)
        except Unauthenticated as refusal:
            raise invalid_token("missing", refusal.message) from None
        if claims["sub"] != self._call.caller.home_trail:
            raise invalid_token("missing", "This scan token was given to another account or organisation.")
        bound = msgspec.convert(claims, Binding)
        bound.require_inputs(self.file_hash, self.settings)
        scanned = self.open()
        bound.require_graph(fingerprint, scanned.binding)
        return claims["job"], scanned


def _settings(call: Call, given: dict[str, object]) -> LinkSettings:
    """What the request says goes over what its preset says."""
    if preset_id := given.get("preset_id"):
        given = call.read(lambda reader: _preset(reader, call.caller, str(preset_id))) | given
    try:
        return msgspec.convert(given, LinkSettings)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_settings", f"A setting is wrong: {str(error).replace('$.', '')}.") from None


def _preset(reader: Reader, caller: Caller, preset_id: str) -> dict[str, object]:
    if preset := preset_by_id(reader, preset_id):
        with suppress(NotAMember):
            if preset.workspace_id != caller.workspace_id:
                membership(reader, preset.workspace_id, caller.account_id)
            return dict(msgspec.to_builtins(preset.settings))
    raise Invalid("preset_not_found", "None of your organisations has a preset with this preset_id.")
