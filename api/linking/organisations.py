from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByNumber
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.commands.linking.presets import add_preset, delete_preset
from attestary.commands.ports.work import Work
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.read_model import Reader
from attestary.projections.linking.jobs import Usage, usage_page
from attestary.projections.linking.presets import Preset, organisation_presets, preset_by_id

route = Routes(HYPERLINKER, "Organisations")


class NewPreset(Struct):
    name: Annotated[str, Meta(max_length=100)]
    settings: LinkSettings


class PresetId(Struct):
    id: str


class OnePreset(Struct):
    preset: Preset


class PresetList(Struct):
    presets: list[Preset]


class UsagePage(Struct):
    usage: list[Usage]
    total: int
    page: int
    limit: int


@route("GET /org-presets", allow=signed_in)
def list_org_presets(call: Call, reader: Reader) -> PresetList:
    """The link settings that the organisation has saved."""
    return PresetList(organisation_presets(reader, call.caller, call.workspace_id))


@route("POST /org-presets", allow=signed_in, status=201)
def create_org_preset(call: Call, work: Work, body: NewPreset) -> OnePreset:
    """Saves link settings for the organisation, under a name."""
    preset = preset_by_id(work, add_preset(work, call.workspace_id, body.name, body.settings))
    assert preset
    return OnePreset(preset)


@route("DELETE /org-presets", allow=signed_in)
def delete_org_preset(call: Call, work: Work, query: PresetId) -> Ok:
    """Deletes one of the organisation's presets."""
    delete_preset(work, call.workspace_id, query.id)
    return Ok()


@route("GET /org-usage", allow=signed_in)
def list_org_usage(call: Call, reader: Reader, query: PageByNumber) -> UsagePage:
    """The requests made with the organisation's keys, newest first."""
    usage, total = usage_page(reader, call.caller, call.workspace_id, offset=query.offset, limit=query.limit)
    return UsagePage(usage=usage, total=total, page=query.page, limit=query.limit)
