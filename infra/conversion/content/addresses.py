"""The addresses that a link in a converted file may have."""

import re

from attestary.domain.documents.content.sanitising import is_safe_url

_ABSOLUTE = re.compile(r"(?i)(?:https?://|ftp://|mailto:|tel:)\S")
_BARE_HOST = re.compile(r"(?i)www\.[\w-]+\.")
_LONGEST = 4000


def safe_address(href: str) -> str:
    """Nothing, for an address that could run a script."""
    href = re.sub(r"[\t\n\r]", "", href.strip())
    href = f"https://{href}" if _BARE_HOST.match(href) else href
    return href if is_safe_url(href) and href.isprintable() and len(href) <= _LONGEST else ""


def absolute_address(href: str) -> str:
    """Nothing, too, for one that has no meaning outside its own site."""
    href = safe_address(href)
    return href if _ABSOLUTE.match(href) else ""
