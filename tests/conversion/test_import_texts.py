import pytest

from attestary.domain.errors import Malformed
from tests.conversion.engines import imported
from tests.conversion.samples import BRIEF, data_uri, picture, table

LETTER = "Dear Zoë,\n\nThe café’s fee is €5 <net>.\nThank you.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "  \n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_reads_the_same_however_it_was_saved(encoding, line_end):
    result = imported(LETTER.replace("\n", line_end).encode(encoding), r"C:\mail\To Zoë.TXT")
    assert result.html == "<p>Dear Zoë,</p><p>The café’s fee is €5 &lt;net&gt;.<br>Thank you.</p>"
    assert (result.title, result.format, bool(result.warnings)) == ("To Zoë", "txt", encoding == "cp1252")


def test_a_terminals_colour_codes_are_dropped():
    assert imported("\x1b[1;32mPassed\x1b[0m", "log.txt").html == "<p>Passed</p>"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Заявитель является выдающимся учёным, и его работы известны во всём мире.", "cp1251"),
        ("申請者は著名な科学者であり、その研究は世界中で知られています。", "cp932"),
        ("Wnioskodawca jest wybitnym uczonym, a jego dzieła są znane na całym świecie.", "cp1250"),
    ],
)
def test_another_code_page_is_guessed_or_read_from_its_label(text, encoding):
    assert imported(text.encode(encoding), "a.txt").html == f"<p>{text}</p>"
    labelled = imported(f'<meta charset="{encoding}"><p>{text}'.encode(encoding), "a.htm")
    assert (labelled.html, labelled.warnings) == (f"<p>{text}</p>", [])


def test_the_editors_own_html_is_unchanged():
    assert imported(BRIEF, "brief.html").html == BRIEF


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<DIV>One\n  <B>two </B> three<P>four</BODY></HTML>", "<p>One <strong>two </strong>three</p><p>four</p>"),
        ("<p>One</p></body></html><p>two</p>", "<p>One</p><p>two</p>"),
        (
            '<style>.c1{font-style:italic}</style><b style="font-weight:normal"><p><span class="c1">One</span></p></b>',
            "<p><em>One</em></p>",
        ),
        ("<ul><li>One</li><ul><li>two</li></ul></ul>", "<ul><li><p>One</p><ul><li><p>two</p></li></ul></li></ul>"),
        ('<p onclick="a()">One<script>b()</script> <a href="javascript:c()">two</a></p>', "<p>One two</p>"),
        (
            "<table><caption>Fees</caption><tr><td>a<td>b<tr><td>c</table>",
            "<p>Fees</p>" + table("ab", ["c", ""], header=False),
        ),
    ],
)
def test_other_html_becomes_the_editors(html, expected):
    assert imported(html, "page.html").html == expected


def test_embedded_pictures_are_handed_over_once_each():
    uri, remote = data_uri(picture()), '<img src="https://example.org/a.png" alt="">'
    result = imported(f'<title>Seals</title><img src="{uri}"><img src="{uri}">{remote}<img src="a/b.png">', "a.html")
    assert [image.data for image in result.images.values()] == [picture()]
    assert (
        result.html_with(lambda image: data_uri(image.data, image.media_type))
        == f'<img src="{uri}" alt="">' * 2 + remote
    )
    assert (result.title, result.warnings) == ("Seals", ["A picture was left out, as it lies outside the file."])


def test_markdown():
    source = (
        "---\ntitle: 'Notes'\n---\n# Plan\n\n3. **One** ~~two~~ [three](https://example.org)\n\n|a|b|\n|-|-|\n|c|d|"
    )
    result = imported(source, "notes.md")
    item = '<strong>One</strong> <s>two</s> <a href="https://example.org">three</a>'
    assert result.html == f'<h1>Plan</h1><ol start="3"><li><p>{item}</p></li></ol>' + table("ab", "cd")
    assert result.title == "Notes"


@pytest.mark.parametrize("source", ['a,b\n"1,5",2\n', "a;b\r\n\r\n1,5;2\r\n;\r\n", "sep=|\na|b\n1,5|2", "a\tb\n1,5\t2"])
def test_csv_with_any_delimiter(source):
    assert imported(source, "a.csv").html == table("ab", ["1,5", "2"])


@pytest.mark.parametrize(
    ("data", "filename", "code"),
    [
        (b"", "a.txt", "empty_file"),
        (b"words", "a.mp3", "unsupported_format"),
        (b"words", "a.docx", "damaged_file"),
        (bytes(range(256)) * 4, "a.txt", "damaged_file"),
        (b"%PDF-1.7 and no more", "a.pdf", "damaged_file"),
        (b"PK\x03\x04 and no more", "a.xlsx", "damaged_file"),
        (picture()[:30], "a.png", "damaged_file"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "a.xlsx", "encrypted"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(data, filename, code):
    with pytest.raises(Malformed) as refusal:
        imported(data, filename)
    assert refusal.value.code == code
