"""Independent readings of a Word file: pandoc's, LibreOffice's, and the XML's own."""

import json
import re
import subprocess
from collections import Counter
from io import BytesIO
from zipfile import ZipFile

import pypandoc
from lxml import etree

W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
FEATURES = (
    "instrText",
    "fldSimple",
    "bookmarkStart",
    "footnoteReference",
    "numPr",
    "sdt",
    "hyperlink",
    "sectPr",
    "drawing",
)


def parts_of(data):
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def find(data, path, part="word/document.xml"):
    return etree.fromstring(parts_of(data)[part]).xpath(path, namespaces={"w": W})


def paragraphs_in(data, changes):
    """As pandoc reads them with `accept` or `reject`, notes and all, with spaces folded and no empty ones."""
    command = [pypandoc.get_pandoc_path(), "-f", "docx", "-t", "json", f"--track-changes={changes}"]
    found = []

    def words(node):
        if isinstance(node, list):
            return "".join(map(words, node))
        if not isinstance(node, dict):
            return ""
        kind, content = node.get("t"), node.get("c")
        if kind in ("Para", "Plain", "Header"):
            place = len(found)
            found.append("")
            found[place] = " ".join(words(content).split())
            return ""
        if kind in ("Str", "Code"):
            return content if kind == "Str" else content[1]
        if kind == "Image":
            return ""
        return " " if kind in ("Space", "SoftBreak", "LineBreak") else words(content)

    words(json.loads(subprocess.run(command, input=data, capture_output=True, check=True).stdout)["blocks"])
    return [paragraph for paragraph in found if paragraph]


def lines_of(text):
    return [line for line in (" ".join(line.split()) for line in text.split("\n")) if line]


def flaws_in(data):
    """What Word is known to refuse or mend, as counts, so that a file can be compared with its base."""
    flaws = Counter()
    for name, content in parts_of(data).items():
        if not re.fullmatch(r"word/(document|footnotes|endnotes)\.xml", name):
            continue
        root = etree.fromstring(content)
        ids = Counter(root.xpath("(//w:ins|//w:del|//w:rPrChange|//w:pPrChange)/@w:id", namespaces={"w": W}))
        flaws["an id twice"] += sum(count - 1 for count in ids.values())
        for flaw, path in {
            "text in a deletion": "//w:del//w:t[not(ancestor::w:txbxContent)]",
            "deleted text outside one": "//w:delText[not(ancestor::w:del|ancestor::w:moveFrom)]",
            "an insertion in another change": "//w:ins/w:ins | //w:del/w:ins",
            "properties that are not first": "//w:pPr[preceding-sibling::*] | //w:r/w:rPr[preceding-sibling::*]",
            "a cell that ends in no paragraph": "//w:tc[not(.//w:p)] | //w:tc/w:tbl[not(following-sibling::w:p)]",
            "a label left in": "//*[@label]",
        }.items():
            flaws[flaw] += len(root.xpath(path, namespaces={"w": W}))
        for opening, closing in (
            ("fldChar[@w:fldCharType='begin']", "fldChar[@w:fldCharType='end']"),
            ("bookmarkStart", "bookmarkEnd"),
        ):
            for scope in "//w:", "//w:del//w:":
                flaws[f"unpaired {scope}{opening}"] += abs(
                    int(root.xpath(f"count({scope}{opening}) - count({scope}{closing})", namespaces={"w": W}))
                )
    return +flaws


def features_in(data):
    return Counter(
        {name: len(find(data, f"//w:{name}" + " | //w:delInstrText" * (name == "instrText"))) for name in FEATURES}
    )


def saved_by_libreoffice(data, folder):
    (source := folder / "in" / "contract.docx").parent.mkdir(exist_ok=True)
    source.write_bytes(data)
    command = [
        "soffice",
        f"-env:UserInstallation=file://{folder}/profile",
        "--headless",
        "--convert-to",
        "docx:MS Word 2007 XML",
    ]
    subprocess.run([*command, "--outdir", folder, source], capture_output=True, check=True, timeout=120)
    return (folder / "contract.docx").read_bytes()
