"""What the documents routes share."""

from typing import Annotated

from msgspec import Meta

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.fields import Id

Mentions = Annotated[list[Id], Meta(max_length=100)] | None

WITH_HTML = BodyLimit(10 * MEGABYTE, "The request body is over the limit of 10 MB.")
