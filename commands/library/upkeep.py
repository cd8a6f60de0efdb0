"""What a worker does for the library: it indexes after an undo, reads the rest of long PDFs, and embeds."""

from attestary.commands.library.full_texts import read_on
from attestary.commands.library.indexing import LibraryPorts, catch_up_since, embed_missing, readings_of
from attestary.projections.library.articles import ArticleRow


class LibraryUpkeep:
    def __init__(self, ports: LibraryPorts) -> None:
        self._ports = ports
        self._place: int | None = None  # So the first round looks at every article that may need it.
        self._unread: dict[str, ArticleRow] = {}
        self._may_lack_vectors = False

    def run(self) -> None:
        """The PDFs take turns, a run of pages each, and changes are followed in between."""
        reading = self._ports.reading
        if self._place is None:
            reading.texts.drop_provisional()  # What was lacking may have been installed since.
        self._follow()
        for article_id in list(self._unread):
            if (row := self._unread.get(article_id)) and (progress := read_on(self._ports, row)) and progress.is_over:
                del self._unread[article_id]
            self._follow()
        if self._may_lack_vectors and not self._unread:
            with reading.store.leases.hold("library:embedding") as is_ours:
                if is_ours:
                    self._may_lack_vectors = False
                    embed_missing(reading.store.reader, self._ports.index, progress=lambda _: self._follow())

    def _follow(self) -> None:
        self._place = catch_up_since(self._ports, self._place or 0, also=self._note)

    def _note(self, rows: list[ArticleRow]) -> None:
        readings = readings_of(self._ports.reading.texts, rows)
        self._may_lack_vectors = True
        for row in rows:
            self._unread.pop(row.id, None)
            if row.id in readings and not readings[row.id].is_over:
                self._unread[row.id] = row
