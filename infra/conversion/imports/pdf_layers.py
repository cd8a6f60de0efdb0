"""Layers that a PDF does not show when it is opened (optional content, ISO 32000-1, 8.11). PDFium reads their text."""

from typing import Any

from pikepdf import Array, ContentStreamInstruction, Dictionary, Name, Operator, Pdf, Stream
from pikepdf import parse_content_stream as parse
from pikepdf import unparse_content_stream as unparse

# What takes the place of each operator that paints. The others stay, as the state that they set outlasts a layer.
_UNPAINTED = {
    **dict.fromkeys(("Tj", "TJ", "Do", "sh", "INLINE IMAGE"), ""),
    **dict.fromkeys(("'", '"'), "T*"),
    **dict.fromkeys(("S", "s", "f", "F", "f*", "B", "B*", "b", "b*"), "n"),
}


def remove_hidden_layers(pdf: Pdf) -> bool:
    """Tells whether they held anything."""
    layers = pdf.Root.get("/OCProperties")
    if not isinstance(layers, Dictionary):
        return False
    remover = _Remover(_switched_off(layers))
    for page in pdf.pages:
        if (content := remover.visible_content(page, page.obj.get("/Resources", {}))) is not None:
            page.obj.Contents = pdf.make_stream(content)
        if isinstance(annotations := page.obj.get("/Annots"), Array):
            shown = [each for each in annotations.as_list() if not remover.hides(each)]
            remover.has_removed |= len(shown) < len(annotations)
            page.obj.Annots = Array(shown)
    return remover.has_removed


def _switched_off(layers: Any) -> set[tuple[int, int]]:
    settings = layers.get("/D", {})
    off = _ids(layers.get("/OCGs")) - _ids(settings.get("/ON")) if settings.get("/BaseState") == Name.OFF else set()
    # A watermark that only prints says so in its own usage.
    off |= {
        layer.objgen
        for layer in _listed(layers.get("/OCGs"))
        if layer.get("/Usage", {}).get("/View", {}).get("/ViewState") == Name.OFF
    }
    return off | _ids(settings.get("/OFF"))


def _listed(value: Any) -> list[Any]:
    return [each for each in (value.as_list() if isinstance(value, Array) else [value]) if isinstance(each, Dictionary)]


def _ids(value: Any) -> set[tuple[int, int]]:
    return {layer.objgen for layer in _listed(value)}


class _Remover:
    def __init__(self, off: set[tuple[int, int]]) -> None:
        self._off = off
        self._forms_seen: set[tuple[int, int]] = set()
        self.has_removed = False

    def hides(self, thing: Any) -> bool:
        """Of a picture, form or annotation, which names its own layer."""
        return isinstance(thing, Dictionary | Stream) and not self._is_on(thing.get("/OC"))

    def visible_content(self, owner: Any, resources: Any) -> bytes | None:
        """None if all of it is visible. The forms that it draws are changed in place."""
        kept, marks, is_changed = list[Any](), list[bool](), False
        for instruction in parse(owner):
            operator, operands = str(instruction.operator), instruction.operands
            if operator in ("BDC", "BMC"):
                is_layer = len(operands) == 2 and operands[0] == Name.OC
                marks.append(not is_layer or self._is_on(_resource(resources, "/Properties", operands[1])))
            elif operator == "EMC":
                del marks[-1:]
            drawn = _resource(resources, "/XObject", operands[0]) if operator == "Do" and operands else None
            if operator in _UNPAINTED and (not all(marks) or self.hides(drawn)):
                is_changed = self.has_removed = True
                kept += [ContentStreamInstruction([], Operator(each)) for each in _UNPAINTED[operator].split()]
            else:
                self._clean_form(drawn, resources)
                kept.append(instruction)
        return unparse(kept) if is_changed else None

    def _clean_form(self, form: Any, resources: Any) -> None:
        if isinstance(form, Stream) and form.get("/Subtype") == Name.Form and form.objgen not in self._forms_seen:
            self._forms_seen.add(form.objgen)
            if (content := self.visible_content(form, form.get("/Resources", resources))) is not None:
                form.write(content)

    def _is_on(self, layer: Any) -> bool:
        """Of a layer, or of a rule about several."""
        if isinstance(layer, Array) and len(layer) > 1:
            join, *terms = layer.as_list()
            states = [self._is_on(term) for term in terms]
            return {"/And": all(states), "/Or": any(states), "/Not": not states[0]}.get(str(join), True)
        if not isinstance(layer, Dictionary):
            return True
        if layer.get("/Type") != Name.OCMD:
            return layer.objgen not in self._off
        if "/VE" in layer:
            return self._is_on(layer.VE)
        states = [each not in self._off for each in _ids(layer.get("/OCGs"))]
        policies = {"/AllOn": all(states), "/AnyOff": not all(states), "/AllOff": not any(states)}
        return not states or policies.get(str(layer.get("/P")), any(states))


def _resource(resources: Any, kind: str, name: Any) -> Any:
    return resources.get(kind, {}).get(name) if isinstance(name, Name) else name
