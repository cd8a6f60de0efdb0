from typing import Protocol

from attestary.domain.linking.resolution.works import Work


class Catalog(Protocol):
    """A registry of published works. Safe to share between threads; raises `Unavailable` when it is down."""

    def work(self, doi: str) -> Work | None: ...

    def search(self, reference: str) -> list[Work]:
        """The few works nearest to the whole text of a reference. None of them need be the right one."""

    def agency(self, doi: str) -> str | None:
        """The name of the agency that registered a DOI, or None if no agency has."""
