"""What the case routes share."""

from typing import Annotated, Any

from msgspec import UNSET, Meta, Struct, structs

from attestary.domain.cases.things import chosen_id

CASE = "/api/cases/{caseId}"

Short = Annotated[str, Meta(max_length=500)]
Long = Annotated[str, Meta(max_length=100_000)]


class Wire(Struct, rename="camel", omit_defaults=True):
    """A field with a default is left out of a reply while it has that value."""


class NewThing(Wire):
    id: str | None = None

    @property
    def chosen_id(self) -> str:
        return chosen_id(self.id)


class NewId(Wire):
    id: str


def given(patch: Struct) -> dict[str, Any]:
    return {name: value for name, value in structs.asdict(patch).items() if value is not UNSET}
