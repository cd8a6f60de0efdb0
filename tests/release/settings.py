"""The environment variables, with their types, limits and defaults."""

import msgspec

from attestary.infra.settings import Settings
from tests.release.shapes import Comparison, without_prose


def settings_today():
    return without_prose(msgspec.json.schema(Settings)["$defs"]["Settings"])["properties"]


def setting_breaches(released, today):
    def as_object(settings):
        return {"properties": settings, "required": [name for name in settings if "default" not in settings[name]]}

    return Comparison({}, {}, is_input=True).breaches(as_object(released), as_object(today), "settings")
