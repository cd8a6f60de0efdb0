"""Word's equations on one line, as in (a+b)/c^2. The editor has no other way to show them."""

from lxml import etree

from attestary.infra.docx.markup import Element

_OPENERS = {"sup": "^", "sub": "_", "lim": "_", "den": "/", "num": ""}


def linear(element: Element) -> str:
    name = etree.QName(element).localname
    if name == "t":
        return element.text or ""
    parts = [linear(child) for child in element.iterchildren("*") if not str(child.tag).endswith("Pr")]
    text = "".join(parts)
    if name in _OPENERS:
        return text and _OPENERS[name] + _grouped(text)
    if name == "d":
        inside = _sign(element, "sepChr", "|").join(parts)
        return _sign(element, "begChr", "(") + inside + _sign(element, "endChr", ")")
    if name == "rad" and parts:
        return f"{_grouped(parts[-1])}^(1/{parts[0]})" if parts[1:] and parts[0] else f"√{_grouped(parts[-1])}"
    if name == "nary":
        return f"{_sign(element, 'chr', '∫')}{''.join(parts[:-1])} {''.join(parts[-1:])}"
    return {"m": "; ", "eqArr": "; ", "mr": ", ", "func": " "}.get(name, "").join(parts)


def _grouped(text: str) -> str:
    return text if len(text) == 1 or text.isdigit() else f"({text})"


def _sign(element: Element, name: str, default: str) -> str:
    stated = element.find(f"{{*}}{etree.QName(element).localname}Pr/{{*}}{name}")
    return default if stated is None else next(iter(stated.values()), default)
