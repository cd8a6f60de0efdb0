"""Files to attach. They are made and read with pypdf, which the product does not use."""

from io import BytesIO

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image
from pypdf import PdfWriter
from pypdf.annotations import Link
from pypdf.generic import (
    ArrayObject,
    BooleanObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    TextStringObject,
)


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


def tracked_file(more=""):
    """Accepted, it is one paragraph: "Her work is outstanding." and then `more`. It has a comment too."""
    document, by = docx.Document(), f'{nsdecls("w")} w:id="1" w:author="Counsel"'
    first, second = document.add_paragraph("Her work "), document.add_paragraph("is ")
    first._p.get_or_add_pPr().append(parse_xml(f"<w:rPr {nsdecls('w')}><w:del {by}/></w:rPr>"))
    second._p.append(parse_xml(f"<w:del {by}><w:r><w:delText>fairly ordinary</w:delText></w:r></w:del>"))
    second._p.append(parse_xml(f"<w:ins {by}><w:r><w:t>outstanding</w:t></w:r></w:ins>"))
    document.add_comment(second.add_run(f". {more}".strip()), "Is this so?")
    row = document.add_table(1, 1).rows[0]
    row.cells[0].text = "A deleted row"
    row._tr.get_or_add_trPr().append(parse_xml(f"<w:del {by}/>"))
    document.save(saved := BytesIO())
    return saved.getvalue()


def xfa_form(is_dynamic=True, answer=b"Static"):
    writer, template = PdfWriter(BytesIO(pdf_file("Please wait", answer="Static"))), DecodedStreamObject()
    template.set_data(b"<xdp:xdp><xfa:datasets><xfa:data><name>%b</name></xfa:data></xfa:datasets></xdp:xdp>" % answer)
    writer.root_object["/AcroForm"].update(_dictionary(XFA=writer._add_object(template)))
    writer.root_object.update(_dictionary(NeedsRendering=BooleanObject(is_dynamic)))
    writer.write(saved := BytesIO())
    return saved.getvalue()


def portfolio(files):
    writer = PdfWriter(BytesIO(pdf_file("Open this portfolio in Acrobat")))
    for name, data in files.items():
        writer.add_attachment(name, data)
    writer.root_object.update(_dictionary(Collection=_dictionary(Type="/Collection")))
    writer.write(saved := BytesIO())
    return saved.getvalue()
