from typing import Protocol


class Announcements(Protocol):
    def tell(self, doc_id: str, message: dict[str, object]) -> None:
        """News of a document that is no event, for the open sockets of those who may read it. It may be lost."""
