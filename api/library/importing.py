from collections.abc import Callable

from attestary.api.services import Services
from attestary.commands.library.importing import ArticleImport


class Importer(ArticleImport):
    """The released name of `ArticleImport`."""

    def __init__(self, services: Services, refuse: Callable[[int, str], None]) -> None:
        super().__init__(services.store, services.library_index, refuse)
