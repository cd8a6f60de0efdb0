from collections.abc import Sequence
from dataclasses import dataclass

from attestary.api.http.operation import Routes
from attestary.api.services import Wiring


@dataclass(frozen=True, kw_only=True)
class Area(Wiring):
    """What one area of the product adds to the server."""

    routes: Sequence[Routes] = ()
    documents_web_routes: Sequence[Routes] = ()  # Under that profile, each replaces the route of its method and path.
