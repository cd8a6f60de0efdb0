"""Files to attach. They are made and read with pypdf, which the product does not use."""

from io import BytesIO

import docx
from PIL import Image
from pypdf import PdfWriter
from pypdf.annotations import Link
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, FloatObject, NameObject, TextStringObject


def _dictionary(**values):
    plain = {key: NameObject(value) if type(value) is str else value for key, value in values.items()}
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in plain.items()})


def pdf_file(text, pages=1, rotation=0, password=None, answer=None, padding=b""):
    """Each page says its text and number. The first links to the last."""
    writer = PdfWriter()
    for number in range(1, pages + 1):
        page, content = writer.add_blank_page(595, 842), DecodedStreamObject()
        content.set_data(b"BT /F 24 Tf 72 700 Td (%b sheet %d.) Tj ET\n%%%b" % (text.encode(), number, padding))
        font = _dictionary(Type="/Font", Subtype="/Type1", BaseFont="/Helvetica")
        page.update(_dictionary(Resources=_dictionary(Font=_dictionary(F=font)), Contents=writer._add_object(content)))
        page.rotate(rotation)
    link = writer.add_annotation(0, Link(rect=(72, 690, 300, 730), target_page_index=pages - 1))
    link["/Dest"][0] = writer.pages[-1].indirect_reference
    if answer:
        box, name = ArrayObject(map(FloatObject, (72, 600, 300, 630))), TextStringObject("name")
        widget = _dictionary(Subtype="/Widget", FT="/Tx", T=name, V=TextStringObject(answer), Rect=box)
        fields = ArrayObject([writer.add_annotation(0, widget).indirect_reference])
        writer.root_object.update(_dictionary(AcroForm=_dictionary(Fields=fields)))
    if password is not None:
        writer.encrypt(password, "owner", algorithm="AES-256")
    writer.write(saved := BytesIO())
    return saved.getvalue()


def picture_file(kind, frames=1, mode="RGB", size=(400, 300)):
    first, *rest = [Image.new(mode, size, "teal") for _ in range(frames)]
    first.save(saved := BytesIO(), kind, **({"save_all": True, "append_images": rest} if rest else {}))
    return saved.getvalue()


def word_file(text):
    document = docx.Document()
    document.add_paragraph(text)
    document.save(saved := BytesIO())
    return saved.getvalue()
