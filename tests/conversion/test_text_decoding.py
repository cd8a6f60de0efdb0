from io import BufferedReader, BytesIO

import pytest

from attestary.domain.documents.images import extension_of
from attestary.domain.text_decoding import decode_text
from attestary.infra.library.formats.reading import SAMPLE_BYTES, rows_of

JAPANESE = "申請者は著名な科学者であり、その研究は世界中で知られています。"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_with_no_warning(encoding):
    decoded = decode_text("Zoë pays €5 😀 a week.".encode(encoding))
    assert (decoded.text, decoded.encoding, decoded.warning) == ("Zoë pays €5 😀 a week.", encoding, None)


@pytest.mark.parametrize("text", ["", "a", "a+AGE-", "BMI,Größe", "\x1b[1mPassed\x1b[0m"])
def test_utf_8_that_looks_like_something_else_is_utf_8(text):
    decoded = decode_text(text.encode())
    assert (decoded.text, decoded.encoding, decoded.warning) == (text, "utf-8", None)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Café £20", "cp1252"),
        ("José García", "cp1252"),
        ("BMI,Größe", "cp1252"),
        ("Le requérant est un savant éminent, et ses œuvres sont connues à l’étranger. " * 50, "cp1252"),
        ("Der Antragsteller ist für seine Beiträge über Öl und Größe berühmt.", "mac-roman"),
        ("Wnioskodawca jest wybitnym uczonym, a jego dzieła są znane na całym świecie.", "iso8859-2"),
        ("Başvuru sahibi seçkin bir bilim insanıdır ve çalışmaları dünyaca tanınır.", "cp1254"),
        ("Заявитель является выдающимся учёным, и его работы известны во всём мире.", "koi8-r"),
        (JAPANESE, "shift_jis"),
        ("申请人是一位著名的科学家，他的研究成果在全世界都很有名。", "gbk"),
    ],
    ids=lambda value: value[:11],
)
def test_a_code_page_is_guessed_with_a_warning(text, encoding):
    decoded = decode_text(text.encode(encoding))
    assert decoded.text == text
    assert decoded.encoding in decoded.warning


@pytest.mark.parametrize(
    ("label", "encoding", "text"),
    [("iso-8859-1", "cp1252", "“€5”"), ("iso-8859-15", "iso8859-15", "€5"), ("shift_jis", "cp932", "申請者 ~ \\")],
)
def test_a_label_is_read_as_a_browser_reads_it(label, encoding, text):
    page = f'<meta charset="{label}"><p>{text}'
    decoded = decode_text(page.encode(encoding), has_label=True)
    assert (decoded.text, decoded.warning) == (page, None)


ENGLISH = "The applicant is a distinguished scientist whose work is known around the world. "


@pytest.mark.parametrize("letter", "È±ÉÀÑ§µ½×")
@pytest.mark.parametrize(
    "form", ["{english}{english}{letter} {english}", "{english}It was 5 {letter} 2.", "{english}5{letter}2"]
)
def test_english_with_one_western_letter_is_cp1252(form, letter):
    text = form.format(english=ENGLISH, letter=letter)
    assert decode_text(text.encode("cp1252")).text == text


@pytest.mark.parametrize("text", ["Zoë Müller, José García. " * 5, JAPANESE])
def test_a_stray_byte_in_utf_8_spoils_nothing_else(text):
    decoded = decode_text(text.encode() + b"It\x92s " + text.encode())
    assert (decoded.text, decoded.encoding) == (f"{text}It’s {text}", "utf-8")
    assert "Some bytes are not UTF-8" in decoded.warning


@pytest.mark.parametrize("shift", ["", " "])
@pytest.mark.parametrize("line", [ENGLISH[:39], "Zoë Müller studies the roots of marsh"])
def test_utf_8_with_a_nul_after_each_even_line_is_not_utf_16(shift, line):
    text = shift + f"{line}\0" * 30
    assert decode_text(text.encode()).text == text


def titles(content):
    return [row.fields[0][1] for row in rows_of(BufferedReader(BytesIO(content)), print)]


def test_a_library_export_with_one_stray_byte_keeps_its_accents():
    content = ("title\n" + "Größe der Küste\n" * 10).encode() + b"It\x92s\n"
    assert titles(content) == ["Größe der Küste"] * 10 + ["It’s"]


def test_a_library_file_may_have_its_first_accent_past_the_sample():
    content = f"title\n{'x' * SAMPLE_BYTES}\n“Café”\n".encode("cp1252") + "Zoë\n".encode()
    assert titles(content)[1:] == ["“Café”", "Zoë"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp932"])
@pytest.mark.parametrize("padding", ["a", "ab", "abc"])
def test_a_library_files_sample_may_end_inside_a_character(encoding, padding):
    title = padding + JAPANESE * 5000
    assert titles(f"title\n{title}\n".encode(encoding)) == [title]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_svg_is_known_in_any_encoding(encoding):
    assert extension_of('<?xml version="1.0"?><svg><text>Zoë</text></svg>'.encode(encoding)) == "svg"
