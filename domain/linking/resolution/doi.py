import re
from urllib.parse import unquote

_RESOLVER = re.compile(r"^(?:https?://)?(?:dx\.|www\.)?doi\.org/", re.IGNORECASE)
_LABEL = re.compile(r"^doi:\s*", re.IGNORECASE)
_DOI = re.compile(r"10\.\d{4,9}(?:\.\d+)*/\S{1,300}")


def normal_doi(text: str | None) -> str | None:
    """The bare, lower-case form of a DOI given bare, labelled or as a link. None if it is no DOI."""
    doi = _LABEL.sub("", (text or "").strip())
    if _RESOLVER.match(doi):
        doi = unquote(_RESOLVER.sub("", doi))
    # A browser would resolve dot segments, and so open another DOI than the one shown.
    is_doi = _DOI.fullmatch(doi) and doi.isprintable() and not {".", ".."} & set(doi.split("/"))
    return doi.lower() if is_doi else None
