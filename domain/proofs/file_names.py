import re
from collections.abc import Callable
from itertools import count

LONGEST_STEM = 80


def file_stem(hint: str) -> str:
    stem = re.sub(r"(?i)\.(pdf|docx)$", "", hint.strip())
    return re.sub(r"[^\w]+", "-", stem)[:LONGEST_STEM].strip("-") or "document"


def free_name(stem: str, extension: str, is_taken: Callable[[str], bool]) -> str:
    """A name always leads to the same bytes, so a later export gets a number."""
    names = (f"{stem}.{extension}" if number == 1 else f"{stem}-{number}.{extension}" for number in count(1))
    return next(name for name in names if not is_taken(name))
