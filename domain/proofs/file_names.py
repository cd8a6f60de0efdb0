import re
from collections.abc import Callable
from itertools import count
from pathlib import PureWindowsPath

LONGEST_STEM = 80


LONGEST_NAME = 200
_CONTROLS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def file_stem(hint: str) -> str:
    stem = re.sub(r"(?i)\.(pdf|docx)$", "", hint.strip())
    return re.sub(r"[^\w]+", "-", stem)[:LONGEST_STEM].strip("-") or "document"


def free_name(stem: str, extension: str, is_taken: Callable[[str], bool]) -> str:
    """A name always leads to the same bytes, so a later export gets a number."""
    names = (f"{stem}.{extension}" if number == 1 else f"{stem}-{number}.{extension}" for number in count(1))
    return next(name for name in names if not is_taken(name))


def plain_name(filename: str, kind: str | None = None) -> str:
    """An upload's name without its folders. `kind` stands in for the extension, which only tells text formats apart."""
    stem, dot, extension = _CONTROLS.sub(" ", PureWindowsPath(filename).name).strip().rpartition(".")
    if not dot:
        stem, extension = extension, ""
    if kind and (kind.lower() in ("md", "markdown", "html", "txt", "text", "csv") or not extension):
        extension = kind
    return f"{stem[:LONGEST_NAME] or 'upload'}.{extension[:20]}".rstrip(".")


def title_from(text: str) -> str:
    return _CONTROLS.sub(" ", text).strip()[:LONGEST_NAME] or "Imported document"
