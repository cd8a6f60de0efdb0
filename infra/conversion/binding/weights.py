"""How many bytes a page brings into a file. What several pages share, such as a font, counts once in each file."""

from collections.abc import Iterator

from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

Weights = dict[tuple[str, int], int]  # Bytes, by source and object number.

_AROUND_AN_OBJECT = 70  # Its number, its end, and its line in the file's table.


def weigh_pages(source: str) -> list[Weights]:
    known: dict[int, tuple[int, list[Object]]] = {}
    weighed = []
    with Pdf.open(source) as pdf:
        # A form's default fonts come along with any of its fields.
        defaults = list(_referred_to(Array([pdf.Root.AcroForm.get("/DR")]))) if pdf.acroform.exists else []
        for page in pdf.pages:
            weights: Weights = {}
            waiting: list[Object] = [page.obj, *(defaults if "/Annots" in page.obj else ())]
            while waiting:
                number = (one := waiting.pop()).objgen[0]
                if (source, number) not in weights:
                    if number not in known:
                        known[number] = _size_of(one), list(_referred_to(one))
                    weights[source, number], referred = known[number]
                    waiting += referred
            weighed.append(weights)
    return weighed


def _size_of(one: Object) -> int:
    if isinstance(one, Stream):
        return _AROUND_AN_OBJECT + len(one.stream_dict.unparse()) + int(one.Length)
    return _AROUND_AN_OBJECT + len(one.unparse(resolved=True))


def _referred_to(one: Object) -> Iterator[Object]:
    """Other pages do not come along."""
    inner = one.as_list() if isinstance(one, Array) else (value for _, value in one.items())
    for value in inner:
        if not isinstance(value, Array | Dictionary | Stream):
            continue
        if not value.is_indirect:
            yield from _referred_to(value)
        elif not (isinstance(value, Dictionary) and value.get("/Type") in (Name.Page, Name.Pages)):
            yield value
