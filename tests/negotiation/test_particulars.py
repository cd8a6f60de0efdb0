"""Changes that leave every word as it was."""

from io import BytesIO

import docx
import pytest
from PIL import Image

from tests.negotiation.contracts import CLAUSES, THEIRS, clause, contract, packed, reference, run, their_edit
from tests.negotiation.deals import Deal
from tests.negotiation.judging import find, flaws_in, parts_of, saved_by_libreoffice

MATH = "http://schemas.openxmlformats.org/officeDocument/2006/math"
TERMS = "https://example.org/terms/2025"
MARK = '<w:bookmarkStart w:id="1" w:name="_Ref1"/>'
BOX = (
    '<w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:checkBox><w:sizeAuto/><w:default w:val="0"/></w:checkBox>'
    "</w:ffData></w:fldChar></w:r><w:r><w:instrText> FORMCHECKBOX </w:instrText></w:r>"
    '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
)
LINK = reference("x", "the house rules").replace(" REF x \\r \\h ", f' HYPERLINK "{TERMS}" ')
MORE = [
    clause(run("The tenant follows "), LINK, run(" at all times.")),
    clause(run("The yearly rise is "), f'<m:oMath xmlns:m="{MATH}"><m:r><m:t>r=0.02</m:t></m:r></m:oMath>'),
    clause(BOX, run(" Pets are allowed.")),
]


def picture(colour):
    Image.new("RGB", (40, 30), colour).save(saved := BytesIO(), "PNG")
    return saved


def lease():
    document = docx.Document(BytesIO(contract([*CLAUSES, *MORE])))
    document.add_paragraph("The plan of the premises:").add_run().add_picture(picture("blue"))
    document.save(saved := BytesIO())
    return saved.getvalue()


def rewritten(data, *replacements):
    parts = parts_of(data)
    xml = parts["word/document.xml"].decode()
    for old, new in replacements:
        assert old in xml
        xml = xml.replace(old, new, 1)
    return packed(parts | {"word/document.xml": xml.encode()})


def remarks(receipt):
    return [(one["comment"].partition(" The editor does not")[0], one["untracked"]) for one in receipt["suggestions"]]


@pytest.fixture
def deal(user):
    return Deal(user, lease())


@pytest.mark.parametrize(
    ("replacements", "remark"),
    [
        ([("/2025", "/2027")], f"Its link went from “{TERMS}” to “https://example.org/terms/2027”."),
        ([("REF _Ref1", "REF _Ref9")], "Its field went from “REF _REF1” to “REF _REF9”."),
        ([("r=0.02", "r=0.20")], "Its equation went from “r=0.02” to “r=0.20”."),
        ([("</w:checkBox>", "<w:checked/></w:checkBox>")], "Its check box went from “not ticked” to “ticked”."),
        ([('w:ilvl w:val="1"', 'w:ilvl w:val="0"')], "Its number went from 1.1 to 2. Later numbers may follow."),
        (
            [(MARK, ""), ("<w:r><w:footnoteReference", f"{MARK}<w:r><w:footnoteReference")],
            "Its reference “2” led to “The term is three years from the day of signing.”,"
            " and now to “Late rent bears interest at the legal rate until it is paid.”.",
        ),
    ],
)
def test_a_silent_change_that_leaves_the_words_is_found_once(deal, replacements, remark):
    returned = rewritten(deal.send(), *replacements)
    receipt = deal.receive(returned)
    assert remarks(receipt) == [(remark, True)]
    assert remark in receipt["warnings"][0]
    assert remarks(deal.receive(returned)) == []


def test_a_swapped_picture_is_found(deal):
    parts = parts_of(deal.send())
    [name] = [name for name in parts if name.startswith("word/media/")]
    receipt = deal.receive(packed(parts | {name: picture("red").getvalue()}))
    assert remarks(receipt) == [("A picture was changed here.", True)]
    assert receipt["suggestions"][0]["originalText"] == "The plan of the premises:"


def test_a_list_that_starts_elsewhere_is_one_change(deal):
    parts = parts_of(deal.send())
    start = b'w:abstractNumId="90"><w:lvl w:ilvl="0"><w:start w:val="%d"/>'
    parts["word/numbering.xml"] = parts["word/numbering.xml"].replace(start % 1, start % 4)
    assert remarks(deal.receive(packed(parts))) == [("Its number went from 1. to 4. Later numbers may follow.", True)]


def test_a_tracked_change_of_level_is_not_called_untracked(deal):
    old = '<w:ilvl w:val="1"/><w:numId w:val="90"/></w:numPr>'
    new = f'{old.replace("1", "0")}<w:pPrChange w:id="800" {THEIRS}><w:pPr><w:numPr>{old}</w:pPr></w:pPrChange>'
    assert [untracked for _, untracked in remarks(deal.receive(rewritten(deal.send(), (old, new))))] == [False]


@pytest.mark.parametrize(
    ("look", "name"),
    [('<w:color w:val="FEFEFE"/>', "white"), ('<w:sz w:val="2"/>', "tiny"), ("<w:dstrike/>", "double strike")],
)
def test_words_that_were_made_hard_to_read_are_found_and_made_plain_again(deal, look, name):
    receipt = deal.receive(rewritten(deal.send(), ("<w:i/>", f"<w:i/>{look}")))
    [(remark, untracked)] = remarks(receipt)
    assert (name in remark, untracked, receipt["suggestions"][0]["originalText"]) == (True, True, "five thousand")
    sent = deal.send()
    assert not find(sent, "//w:color | //w:sz | //w:dstrike")
    assert not flaws_in(sent)


def test_words_typed_among_white_ones_are_white(user):
    deal = Deal(user, contract([clause(run("Price list", '<w:color w:val="FFFFFF"/>'))]))
    deal.change("Price list", "Price and fee list")
    assert find(deal.send(), "//w:ins//w:color/@w:val") == ["FFFFFF"]


def test_saving_in_libreoffice_and_editing_words_alter_none_of_these(deal, tmp_path):
    deal.change("<p>The plan", "<p>A new clause stands here.</p><p>The plan")
    returned = their_edit(saved_by_libreoffice(deal.send(), tmp_path), "house", "garden", tracked=False)
    assert [one["proposedText"] for one in deal.receive(returned)["suggestions"]] == ["garden"]
