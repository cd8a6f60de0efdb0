"""Where a known client expects other answers than its contract gives. ATTESTARY_CLIENT_PROFILE chooses."""

from collections.abc import Callable
from dataclasses import dataclass

from attestary.commands.proofs.imports import Destination
from attestary.domain.documents.content.editor_types import STARTER_KIT, Types
from attestary.domain.times import unix_milliseconds, unix_seconds
from attestary.infra.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Profile:
    unix_time: Callable[[str], int] = unix_seconds
    file_prefix: str = ""  # Before the path of a file that a page loads by itself.
    invite_page: str | None = None  # In place of the console's.
    editor_types: Types | None = None
    compares_versions_by_id: bool = False
    imports_into_default_workspace: bool = False

    def destination(self, named: Types | None = None) -> Destination:
        return Destination(named or self.editor_types, self.file_prefix)


CONTRACTS = Profile()
DOCUMENTS_WEB = Profile(
    unix_time=unix_milliseconds,
    file_prefix="/api",
    invite_page="/invite",
    editor_types=STARTER_KIT.union(
        ("table", "tableRow", "tableCell", "tableHeader", "image", "pageBreak", "sectionBreak", "columnSection"),
        ("docLink", "aiHeatmark"),
    ),
    compares_versions_by_id=True,
    imports_into_default_workspace=True,
)


def profile_of(settings: Settings) -> Profile:
    return DOCUMENTS_WEB if settings.client_profile else CONTRACTS
