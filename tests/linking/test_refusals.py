import random
import struct

import pytest

from attestary.domain.errors import Malformed, TooLarge
from tests.linking.documents import BODY, docx, link, links, numbered_references, scan, unzipped, zipped

PAPER = docx("Known [1].", *numbered_references(2))
MEMBERS = unzipped(PAPER)
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
ENTITY = b'<!DOCTYPE d [<!ENTITY e "text">]>'


def with_directory_field(data: bytes, offset: int, layout: str, value: int) -> bytes:
    """Alters the zip directory's record of the main part."""
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.rindex(BODY.encode()) - 46 + offset, value)
    return bytes(changed)


REFUSED = {
    "empty": (b"", "not-a-zip"),
    "PDF": (b"%PDF-1.7", "not-a-zip"),
    "legacy": (COMPOUND_FILE + "WordDocument".encode("utf-16-le"), "legacy-doc"),
    "password in Word": (COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    "password on the zip": (with_directory_field(PAPER, 8, "<H", 1), "encrypted"),
    "another zip": (zipped({"notes.txt": "text"}), "missing-document-xml"),
    "a workbook": (zipped(MEMBERS | {BODY: "<workbook/>"}), "missing-document-xml"),
    "cut short": (PAPER[:-40], "damaged-docx"),
    "broken XML": (zipped(MEMBERS | {BODY: MEMBERS[BODY][:-9]}), "damaged-docx"),
    "wrong checksum": (with_directory_field(PAPER, 16, "<L", 1), "damaged-docx"),
    "huge part": (zipped(MEMBERS | {"word/media/a.bin": bytes(20 << 20)}), "zip-bomb"),
    "understated size": (with_directory_field(PAPER, 24, "<L", 10), "zip-bomb"),
    "entities": (zipped(MEMBERS | {BODY: ENTITY + MEMBERS[BODY]}), "xml-entities"),
    "late entities": (zipped(MEMBERS | {BODY: b" " * 5000 + ENTITY + MEMBERS[BODY]}), "xml-entities"),
    "entities in a copied part": (
        zipped(MEMBERS | {"word/header1.xml": (ENTITY.decode() + "<d/>").encode("utf-16")}),
        "xml-entities",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(case: str) -> None:
    data, code = REFUSED[case]
    with pytest.raises(Malformed) as refusal:
        scan(data)
    assert refusal.value.code == code


def test_the_size_limit_is_25_mebibytes() -> None:
    with pytest.raises(TooLarge):
        scan(bytes(26_214_401))
    with pytest.raises(Malformed):
        scan(bytes(26_214_400))


def test_a_damaged_file_is_linked_or_refused_and_nothing_else() -> None:
    chance, outcomes = random.Random(1), set()
    for _ in range(400):
        damaged = bytearray(PAPER)
        damaged[chance.randrange(len(PAPER))] = chance.randrange(256)
        try:
            outcomes.add(link(bytes(damaged), comments=True)[:2])
        except Malformed:
            outcomes.add(b"refused")
    assert outcomes == {b"PK", b"refused"}


@pytest.mark.parametrize(
    "unit", ["(", "[1 and 2 and ", "1,", "Aa, B. ", "Fig. ", "a-", " ", "2020 ", "et al. ", "10.1234/", "9"]
)
def test_long_and_odd_text_does_not_stall_the_rules(unit: str) -> None:
    odd = unit * (20_000 // len(unit))
    data = docx("Known [1].", f"[{'1 and ' * 70}x", odd, f"^{{{odd}}}", *numbered_references(2), f"3. {odd}")
    assert links(link(data))[0][0] == "1"
