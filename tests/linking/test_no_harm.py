"""Seeded manuscripts, cut into runs at random and scattered over Word's containers."""

import io
import random
import shutil
import subprocess
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import docx as python_docx
import pytest
from lxml import etree

from attestary.commands.linking.manuscripts import link_manuscript
from tests.linking.documents import (
    BODY,
    REVISION,
    W,
    docx,
    field,
    link,
    links,
    paragraph,
    part,
    run,
    scan,
    table,
    text_box,
    unzipped,
)

PROSE = [
    "Tides rise (Okafor & Roy, 2019; van der Berg et al. 2020a, b) as Fig. 1b shows.",
    "Müller (2012) differs:\tsee Table 1 and Figures 1–2, but not (Garcia, 1999). 🌊",
]
CAPTIONS = ["Figure 1. Map", "Figure 2. Tides", "Table 1. Sites"]
ENTRIES = [
    "Okafor A, Roy S (2019) Roots. Coasts 1:1. https://doi.org/10.5555/roots",
    "van der Berg J, Ito K, Roy S (2020a) Mud. Coasts 2:1.",
    "van der Berg J, Ito K, Roy S (2020b) Silt. Coasts 3:1.",
    "Müller G (2012) Shingle. Coasts 4:1.",
    "Tanaka R (2001) Never cited. Coasts 5:1.",
]
FORMATS = ["", "<w:b/>", '<w:i/><w:sz w:val="20"/>', '<w:color w:val="FF0000"/><w:u w:val="single"/>']
SETTINGS = {"doi": True, "comments": True, "figures": "full"}
STORIES = (BODY, "word/footnotes.xml")


class Scatterer:
    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self._ids = count(1)

    def manuscript(self) -> bytes:
        note = f'<w:footnote w:id="2">{self._paragraph(PROSE[0])}</w:footnote>'
        blocks = [self._contained(self._paragraph(text)) for text in (*PROSE, *CAPTIONS)]
        mark = paragraph("Noted.", '<w:r><w:footnoteReference w:id="2"/></w:r>')
        return docx(*blocks, mark, "# References", *map(self._paragraph, ENTRIES), footnotes=note)

    def _paragraph(self, text: str) -> str:
        cuts = sorted({0, len(text), *self._random.choices(range(len(text)), k=self._random.randrange(14))})
        runs = [run(text[start:end], self._random.choice(FORMATS)) for start, end in pairwise(cuts)]
        return paragraph(*(self._wrapped("".join(runs[at : at + 2])) for at in range(0, len(runs), 2)))

    def _wrapped(self, runs: str) -> str:
        number = next(self._ids)
        wrappings = [
            f'<w:ins w:id="{number}" {REVISION}>{runs}</w:ins>',
            f'<w:del w:id="{number}" {REVISION}><w:r><w:delText>[7]</w:delText></w:r></w:del>{runs}',
            f'<w:bookmarkStart w:id="{number}" w:name="own{number}"/>{runs}<w:bookmarkEnd w:id="{number}"/>',
            f"<w:sdt><w:sdtPr/><w:sdtContent>{runs}</w:sdtContent></w:sdt>",
            f'<w:smartTag w:element="place">{runs}</w:smartTag>',
            f'<w:proofErr w:type="spellStart"/>{runs}',
            field("ADDIN ZOTERO_ITEM {}", runs),
        ]
        return self._random.choice([runs, self._random.choice(wrappings)])

    def _contained(self, block: str) -> str:
        control = f"<w:sdt><w:sdtPr/><w:sdtContent>{paragraph('A control begins.')}{block}</w:sdtContent></w:sdt>"
        return self._random.choice([block, table([block]), control, f"<w:p><w:r>{text_box(block)}</w:r></w:p>"])


def content(root: Any) -> Iterator[tuple[Any, ...]]:
    """Every character and field mark, with its formatting and all that encloses it. A link may add only a colour."""
    for each in root.iter(f"{W}t", f"{W}delText", f"{W}instrText", f"{W}fldChar", f"{W}tab"):
        around = [
            (outer.tag, outer.get(f"{W}author")) for outer in each.iterancestors() if outer.tag != f"{W}hyperlink"
        ]
        looks = [etree.tostring(look) for look in each.getparent().iterfind(f"{W}rPr/*") if look.tag != f"{W}color"]
        for character in (each.text or "") if each.tag == f"{W}t" else [each.text]:
            yield each.tag, each.get(f"{W}fldCharType"), character, looks, around


@pytest.mark.parametrize("seed", range(60))
def test_linking_adds_links_and_changes_nothing_else(seed: int) -> None:
    data = Scatterer(seed).manuscript()
    result = link_manuscript(scan(data, **SETTINGS))
    linked = result.docx

    assert result.stat_counts == {"cite": 7, "fig": 4, "tbl": 1, "doi": 1}
    for story in STORIES:
        assert list(content(part(linked, story))) == list(content(part(data, story)))
        assert all(text and landing for text, landing in links(linked, story))
    assert unzipped(linked)["word/styles.xml"] == unzipped(data)["word/styles.xml"]
    assert link(linked, **SETTINGS) == linked
    assert len(python_docx.Document(io.BytesIO(linked)).comments) == 2

    elements = [each for story in STORIES for each in part(linked, story).iter()]
    names = [each.get(f"{W}name") for each in elements if each.tag == f"{W}bookmarkStart"]
    ids = [each.get(f"{W}id") for each in elements if each.tag in (f"{W}bookmarkStart", f"{W}ins", f"{W}del")]
    assert (len(set(names)), len(set(ids))) == (len(names), len(ids))
    for each in elements:
        if each.tag == f"{W}hyperlink":
            assert each.getparent().tag != f"{W}ins"
            assert each.find(f".//{W}fldChar") is None
        if each.tag == f"{W}color" and each.get(f"{W}val") != "FF0000":
            assert list(each.iterancestors(f"{W}hyperlink"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_reads_the_same_text_and_finds_the_links(tmp_path: Path) -> None:
    cited = "(Müller, 2012)"
    in_control = "<w:sdt><w:sdtPr><w:id w:val='7'/>{}</w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>".format
    cell = f"<w:tc>{paragraph(cited)}</w:tc>"
    fragile = [
        paragraph("Word's own", in_control("<w:citation/>", field("CITATION Mul12", f" {cited}")), "."),
        paragraph("Two in one", in_control("<w:citation/>", field("CITATION a", " (Müller, 2012; Müller, 2012)")), "."),
        paragraph("Bare", field("CITATION Mul12", f" {cited}"), "."),
        paragraph("Simple", f'<w:fldSimple w:instr="CITATION Mul12">{run(f" {cited}")}</w:fldSimple>', "."),
        paragraph("Quoted", field("QUOTE x", f" {cited}"), "."),
        in_control("", paragraph(cited)),
        table(["Study", cited]).replace(cell, in_control("", cell)),
    ]
    data = docx(*PROSE, *fragile, *CAPTIONS, "# References", *ENTRIES)
    (tmp_path / "before.docx").write_bytes(data)
    (tmp_path / "after.docx").write_bytes(link(data, **SETTINGS))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "fodt", "before.docx", "after.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)

    before, after = (etree.parse(tmp_path / f"{name}.fodt").find("{*}body") for name in ("before", "after"))
    assert len(after.findall(".//{*}annotation")) == 2
    etree.strip_elements(after, "{*}annotation", with_tail=False)
    assert "".join(after.itertext()).split() == "".join(before.itertext()).split()
    jumps = {target[1:] for target in after.xpath(".//@*[local-name()='href']") if target.startswith("#")}
    assert len(jumps) == 7
    assert jumps <= set(after.xpath(".//*[starts-with(local-name(), 'bookmark')]/@*[local-name()='name']"))
