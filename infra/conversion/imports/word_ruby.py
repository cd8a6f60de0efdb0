"""Ruby: a reading set in small type above a word. The editor can show only the word."""

import re

from lxml import etree

from attestary.infra.docx.markup import Dialect, Element, set_text

# Files that began in Word 2003 or earlier keep it as a field: EQ \* jc2 \o\ad(\s\up 9(reading),word).
_FIELD = re.compile(r"\s*EQ\b[^(]*\\o[^(]*\(\s*\\s\s*\\(?:up|do)[^(]*\([^)]*\)\s*[,;](.*)\)\s*", re.IGNORECASE)


def drop_readings(root: Element, w: Dialect) -> bool:
    """Leaves each word in the place of its ruby. Tells whether there was any."""
    rubies = list(root.iter(w.ruby))
    for ruby in rubies:
        etree.strip_elements(ruby, w.rt, w.rubyPr)
    etree.strip_tags(root, w.ruby, w.rubyBase)
    return _drop_from_fields(root, w) or bool(rubies)


def _drop_from_fields(root: Element, w: Dialect) -> bool:
    code, is_found = "", False
    for part in list(root.iter(w.fldChar, w.instrText)):
        if part.tag == w.instrText:
            code += part.text or ""
            continue
        if part.get(w.fldCharType) == "end" and (found := _FIELD.fullmatch(code)):
            part.addnext(word := etree.Element(w.t))
            set_text(word, found[1])
            is_found = True
        code = ""
    return is_found
