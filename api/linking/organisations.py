from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.api.workspaces.current import current_workspace
from attestary.commands.linking.presets import add_preset, delete_preset
from attestary.commands.ports.work import Work
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.read_model import Reader
from attestary.projections.linking.jobs import Usage, usage_page
from attestary.projections.linking.presets import Preset, preset_by_id, presets_of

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


class Page(Struct):
    page: Annotated[int, Meta(ge=1)] = 1
    limit: Annotated[int, Meta(ge=1, le=100)] = 25


class UsagePage(Struct):
    usage: list[Usage]
    total: int
    page: int
    limit: int


@route("GET /org-presets", allow=signed_in)
def list_org_presets(call: Call, reader: Reader) -> PresetList:
    return PresetList(presets_of(reader, current_workspace(call, reader)))


@route("POST /org-presets", allow=signed_in, status=201)
def create_org_preset(call: Call, work: Work, body: NewPreset) -> OnePreset:
    preset = preset_by_id(work, add_preset(work, current_workspace(call, work), body.name, body.settings))
    assert preset
    return OnePreset(preset)


@route("DELETE /org-presets", allow=signed_in)
def delete_org_preset(call: Call, work: Work, query: PresetId) -> Ok:
    delete_preset(work, current_workspace(call, work), query.id)
    return Ok()


@route("GET /org-usage", allow=signed_in)
def list_org_usage(call: Call, reader: Reader, query: Page) -> UsagePage:
    """The requests made with the organisation's keys, newest first."""
    offset = min((query.page - 1) * query.limit, 2**53)
    return UsagePage(*usage_page(reader, current_workspace(call, reader), offset, query.limit), query.page, query.limit)
