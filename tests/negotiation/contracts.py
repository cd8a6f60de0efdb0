"""A contract with what real ones have, and the other side's edits to a file."""

from copy import deepcopy
from io import BytesIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import docx
from lxml import etree

from tests.negotiation.judging import W, parts_of

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
THEIRS = 'w:author="Their counsel" w:date="2026-11-02T09:30:00Z"'


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def inserted(text, number, by=THEIRS):
    return f'<w:ins w:id="{number}" {by}>{run(text)}</w:ins>'


def deleted(text, number, by=THEIRS):
    return (
        f'<w:del w:id="{number}" {by}>{run(text).replace("w:t ", "w:delText ").replace("w:t>", "w:delText>")}</w:del>'
    )


def reference(bookmark, result):
    parts = (
        '<w:fldChar w:fldCharType="begin"/>',
        f"<w:instrText> REF {bookmark} \\r \\h </w:instrText>",
        '<w:fldChar w:fldCharType="separate"/>',
    )
    return "".join(f"<w:r>{part}</w:r>" for part in parts) + run(result) + '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def clause(*content, level=0):
    return (
        f'<w:p><w:pPr><w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="90"/></w:numPr></w:pPr>{"".join(content)}</w:p>'
    )


def table(*rows):
    cells = ("".join(f"<w:tc><w:p>{run(text)}</w:p></w:tc>" for text in row) for row in rows)
    grid = '<w:tblPr/><w:tblGrid><w:gridCol w:w="4000"/><w:gridCol w:w="4000"/></w:tblGrid>'
    return f"<w:tbl>{grid}{''.join(f'<w:tr>{row}</w:tr>' for row in cells)}</w:tbl>"


NOTE = run("As the statute fixes it each year.")
CLAUSES = [
    clause(
        run("Rent. ", "<w:b/>"),
        run("The tenant pays "),
        run("five thousand", "<w:i/>"),
        run(" dollars on the first day of each month."),
    ),
    clause(
        run("Late rent bears interest at the legal rate until it is paid."),
        '<w:r><w:footnoteReference w:id="2"/></w:r>',
        level=1,
    ),
    clause(
        '<w:bookmarkStart w:id="1" w:name="_Ref1"/>',
        run("The term is three years from the day of signing."),
        '<w:bookmarkEnd w:id="1"/>',
    ),
    clause(run("Notice under Section "), reference("_Ref1", "2"), run(" must be given in writing to the other party.")),
    clause(
        run("The premises are "),
        f"<w:sdt><w:sdtPr><w:id w:val='7'/></w:sdtPr><w:sdtContent>{run('the second floor')}</w:sdtContent></w:sdt>",
        run(" of the building and its stairs."),
    ),
    table(("Item", "Price"), ("Parking for two cars", "Ninety dollars"), ("Storage in the cellar", "Forty dollars")),
    clause(run("The landlord keeps the roof and the walls in good repair.")),
    clause(run("The landlord keeps the roof and the walls in good repair.")),
    clause(run("This lease is governed by the law of the place of the premises.")),
]


def contract(clauses=CLAUSES, comments=""):
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Confidential draft"
    document.save(saved := BytesIO())
    parts = parts_of(saved.getvalue())

    def put(part, mark, xml):
        parts[part] = parts[part].replace(mark.encode(), (xml + mark).encode(), 1)

    def add(kind, content):
        parts[f"word/{kind}.xml"] = f'<w:{kind} xmlns:w="{W}">{content}</w:{kind}>'.encode()
        media_type = f"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"
        put("[Content_Types].xml", "</Types>", f'<Override PartName="/word/{kind}.xml" ContentType="{media_type}"/>')
        put(
            "word/_rels/document.xml.rels",
            "</Relationships>",
            f'<Relationship Id="r{kind}" Type="{OFFICE}/{kind}" Target="{kind}.xml"/>',
        )

    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="{pattern}"/></w:lvl>'
        for level, pattern in enumerate(("%1.", "%1.%2"))
    )
    put("word/numbering.xml", "<w:num ", f'<w:abstractNum w:abstractNumId="90">{levels}</w:abstractNum>')
    put("word/numbering.xml", "</w:numbering>", '<w:num w:numId="90"><w:abstractNumId w:val="90"/></w:num>')
    put("word/document.xml", "<w:sectPr", "".join(clauses))
    separators = "".join(
        f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
        for number, kind in enumerate(("separator", "continuationSeparator"))
    )
    add(
        "footnotes",
        f'{separators}<w:footnote w:id="2"><w:p><w:r><w:footnoteRef/></w:r>{NOTE}</w:p></w:footnote>',
    )
    if comments:
        add("comments", comments)
    return packed(parts)


def packed(parts):
    with ZipFile(saved := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def with_xml(data, change, part="word/document.xml"):
    parts = parts_of(data)
    change(root := etree.fromstring(parts[part]))
    return packed(parts | {part: etree.tostring(root, xml_declaration=True, encoding="UTF-8")})


def elements(xml):
    return list(etree.fromstring(f'<all xmlns:w="{W}">{xml}</all>'))


def their_edit(data, old, new, *, tracked, part="word/document.xml"):
    """Replaces words that stand in one run."""

    def change(root):
        text = next(one for one in root.iter(f"{{{W}}}t") if old in (one.text or ""))
        head, _, tail = text.text.partition(old)
        text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
        text.text = head if tracked else head + new + tail
        if tracked:
            number = 9000 + 2 * len(root.xpath("//w:ins | //w:del", namespaces={"w": W}))
            rest = etree.fromstring(etree.tostring(text.getparent()))
            rest[:] = [*rest.iterchildren(f"{{{W}}}rPr"), *elements(run(escape(tail)))[0][1:]]
            tracked_runs = elements(deleted(old, number) + inserted(new, number + 1))
            for revision in tracked_runs:
                revision[0][:1] = map(deepcopy, text.itersiblings(f"{{{W}}}rPr", preceding=True))
            for element in reversed([*tracked_runs, rest]):
                text.getparent().addnext(element)

    return with_xml(data, change, part)


def their_verdict(data, words, *, accepts):
    """On each tracked change within a paragraph that has these words."""

    def change(root):
        paragraph = next(one for one in root.iter(f"{{{W}}}p") if words in "".join(one.itertext()))
        for revision in paragraph.xpath("w:ins | w:del", namespaces={"w": W}):
            for child in list(revision) if revision.tag.endswith("ins") == accepts else ():
                revision.addprevious(child)
            paragraph.remove(revision)
        for text in paragraph.iter(f"{{{W}}}delText"):
            text.tag = f"{{{W}}}t"

    return with_xml(data, change)
