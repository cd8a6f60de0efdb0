"""The CSS that applies to an element: its `style`, and the rules that pick it out by a class or an id.

A rule for a tag alone, such as `h1`, is the page's theme and says nothing about this text. Rules with attributes,
siblings or pseudo-classes, and those under `@media`, are not read either.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.documents.content.html.elements import Element
from attestary.domain.errors import TooLarge

Css = dict[str, str]

_MOST_COMPARISONS = 3_000_000  # A few seconds' work.
_MOST_STEPS = 32
_IMPORTANT = re.compile(r"!\s*important")
_COMMENT_OR_STRING = re.compile(r"""/\*.*?(?:\*/|\Z)|<!--|-->|"[^"\n]*"|'[^'\n]*'""", re.DOTALL)
_BRACE = re.compile(r"[{}]")
_STEP = re.compile(r"(\*|[\w-]*)((?:[.#][\w-]+)*)")
_NAME = re.compile(r"[.#][\w-]+")
_PROPERTIES_READ = {
    *("background", "background-color", "break-after", "break-before", "display", "font", "font-style"),
    *("font-weight", "list-style-type", "mso-hide", "page-break-after", "page-break-before", "text-align"),
    *("text-decoration", "text-decoration-line", "vertical-align", "visibility", "white-space", "width"),
}


class _Step(NamedTuple):
    """One element in a selector."""

    names: frozenset[str]  # As in "p", ".note" and "#top".
    is_child: bool  # Of the step before it, and not just anywhere inside it.


class _Rule(NamedTuple):
    rank: tuple[int, ...]  # The highest wins.
    steps: list[_Step]
    declarations: Css


class Stylesheet:
    def __init__(self, root: Element) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # By a name that the element must have.
        self._comparisons = 0
        source = "\n".join(each.text for each in root.descendants() if each.tag == "style")
        self._names = {element: _names_of(element) for element in (root, *root.descendants())} if source else {}
        self._names_in_use = frozenset[str]().union(*self._names.values())
        for order, (selectors, body) in enumerate(_rule_sets(source)):
            read = {name: value for name, value in _declarations(body).items() if name in _PROPERTIES_READ}
            for selector in selectors.split(",") if read else ():
                self._add(selector, read, order)

    def css_of(self, element: Element) -> Css:
        if not self._rules and "style" not in element.attributes:
            return {}
        candidates = [rule for name in (*self._names.get(element, ()), "*") for rule in self._rules.get(name, ())]
        matching = [rule for rule in candidates if self._matches(rule.steps, element)]
        matching.sort(key=lambda rule: rule.rank)
        css: Css = {}
        for declarations in (*(rule.declarations for rule in matching), _declarations(element.get("style"))):
            for name, value in declarations.items():
                if _IMPORTANT.search(value) or not _IMPORTANT.search(css.get(name, "")):
                    css[name] = value
        return {name: _IMPORTANT.sub("", value).strip() for name, value in css.items()}

    def _add(self, selector: str, declarations: Css, order: int) -> None:
        steps, is_child = [], False
        for part in selector.replace(">", " > ").split():
            if part != ">":
                if not (step := _STEP.fullmatch(part)):
                    return
                names = frozenset([step[1].lower(), *_NAME.findall(step[2])]) - {"", "*", "html"}
                steps.append(_Step(names, is_child))
            is_child = part == ">"
        ids, classes = selector.count("#"), selector.count(".")
        can_match = all(step.names <= self._names_in_use for step in steps)
        if (ids or classes) and can_match and len(steps) <= _MOST_STEPS:
            tags = sum(len(step.names) for step in steps) - ids - classes
            key = min(steps[-1].names, default="*")  # An id sorts before a class, and a class before a tag.
            self._rules[key].append(_Rule((ids, classes, tags, order), steps, declarations))

    def _matches(self, steps: list[_Step], element: Element) -> bool:
        self._comparisons += len(steps)
        if self._comparisons > _MOST_COMPARISONS:
            raise TooLarge("too_large", "The HTML has too many style rules for its length.")
        *outer, last = steps
        if not last.names <= self._names[element]:
            return False
        if not outer:
            return True
        ancestor = element.parent
        while ancestor:
            if self._matches(outer, ancestor):
                return True
            ancestor = None if last.is_child else ancestor.parent
        return False


def _names_of(element: Element) -> frozenset[str]:
    classes = (f".{name}" for name in element.get("class").split())
    return frozenset([element.tag, f"#{element.get('id')}", *classes])


def _rule_sets(source: str) -> Iterator[tuple[str, str]]:
    """The selectors and the body of each rule that is within no other."""
    source = _COMMENT_OR_STRING.sub(" ", source)
    depth = start = opening = 0
    for brace in _BRACE.finditer(source):
        if brace[0] == "{":
            opening = opening if depth else brace.start()
            depth += 1
        elif depth and (depth := depth - 1) == 0:
            selectors = source[start:opening].rpartition(";")[2]  # An @import may come before them.
            if "@" not in selectors:
                yield selectors, source[opening + 1 : brace.start()]
            start = brace.end()


def _declarations(body: str) -> Css:
    pairs = (declaration.partition(":") for declaration in body.lower().split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if value.strip()}
