"""The nodes and marks that an editor can show, by their names in its schema."""

import re

from attestary.domain.errors import Malformed

Types = frozenset[str]

# Of Tiptap 2. Its successor adds `link` and `underline`.
STARTER_KIT: Types = frozenset(
    {
        *("paragraph", "heading", "codeBlock", "blockquote", "bulletList", "orderedList", "listItem"),
        *("horizontalRule", "hardBreak", "bold", "italic", "strike", "code"),
    }
)

_NAMES = re.compile(r"[\w-]{1,64}(?:,[\w-]{1,64}){0,499}")


def named_types(names: str) -> Types:
    if not _NAMES.fullmatch(names):
        raise Malformed("invalid_types", "`types` lists the editor's nodes and marks, as paragraph,heading,bold.")
    return frozenset(["paragraph", *names.split(",")])


def mark_name(key: str) -> str:
    """y-prosemirror adds a hash to the name of a mark that may overlap its own kind."""
    return key.partition("--")[0]
