"""An entry of the bibliography, as reference checking needs to see it."""

import re
from typing import NamedTuple

from attestary.domain.linking.graph import Reference
from attestary.domain.linking.resolution.doi import normal_doi

_SAME_AUTHORS = re.compile(r"^(?:[-–—―⸺⸻_]+|ders\.|dies\.|idem\b)", re.IGNORECASE)
_FIRST_LETTER = re.compile(r"\(?a\)\s")
_NEXT_LETTER = re.compile(r"[;.]\s+\(?[b-z]\)\s")


class Description(NamedTuple):
    """What an entry says of one work."""

    text: str
    doi: str | None


def descriptions(reference: Reference) -> list[Description]:
    """One for most entries. In chemistry, one number may hold works a) and b)."""
    text, doi = full_text(reference), normal_doi(reference.existing_doi)
    if not (first := _FIRST_LETTER.match(text)):
        return [Description(text, doi)]
    parts = _NEXT_LETTER.split(text[first.end() :])
    return [Description(part, doi if len(parts) == 1 or (doi and doi in part.lower()) else None) for part in parts]


def full_text(reference: Reference) -> str:
    """The entry's text, with the authors for whom a dash stands."""
    return _SAME_AUTHORS.sub(lambda _: reference.author or "", reference.ref_text.strip())
