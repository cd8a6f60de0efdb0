"""Documents that the tests and the benchmark convert."""

import random
from base64 import b64encode
from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

PROSE = (
    "the petitioner has shown sustained national acclaim and her original contributions are recognised in the field "
    "through extensive documentation of awards memberships published material judging scholarly articles and salary"
)


def picture(kind="PNG", size=(320, 120), **options):
    image = Image.new("RGB", size, "#dbe7f6")
    ImageDraw.Draw(image).ellipse((10, 10, size[1] - 10, size[1] - 10), "#1a4e9e")
    return saved(image, kind, **options)


def data_uri(data, media_type="image/png"):
    return f"data:{media_type};base64,{b64encode(data).decode()}"


def table(*rows, header=True):
    tags = ["th" if header and not at else "td" for at in range(len(rows))]
    cells = ("".join(f"<{tag}><p>{cell}</p></{tag}>" for cell in row) for tag, row in zip(tags, rows, strict=True))
    return f"<table><tbody>{''.join(f'<tr>{row}</tr>' for row in cells)}</tbody></table>"


# In the very form that an import gives, so that a round trip can be compared whole.
BRIEF = (
    '<h1 style="text-align: center">Petition for Classification</h1>'
    "<p>She is <strong>bold</strong>, <em>slanted</em>, <u>underlined</u>, <s>struck</s>, <code>typed</code>, "
    "<mark>marked</mark> and <strong><em>both</em></strong>: H<sub>2</sub>O, m<sup>2</sup>.<br>"
    'See <a href="https://example.org/rule?part=204&amp;s=5#h">the <strong>rule</strong></a> &amp; 1 &lt; 2.</p>'
    "<h2>Criteria</h2>"
    "<ol><li><p>Awards</p><ul><li><p>A medal</p></li><li><p>A prize</p>"
    '<ol type="i"><li><p>In 2019</p></li><li><p>In 2021</p></li></ol></li></ul></li>'
    "<li><p>Judging</p><p>She has reviewed for nine journals.</p></li></ol>"
    "<p>They go on:</p>"
    '<ol start="3"><li><p>Articles</p></li></ol><ol><li><p>Anew</p></li></ol>'
    "<h3>Evidence</h3>"
    '<table><tbody><tr><th><p>Exhibit</p></th><th colspan="2"><p>Source</p></th></tr>'
    '<tr><td rowspan="2"><p>A</p></td><td><p>Letter</p></td><td><p style="text-align: right">12</p></td></tr>'
    "<tr><td><ul><li><p>Article</p></li></ul></td><td><p></p></td></tr></tbody></table>"
    "<blockquote><p>Her work changed the field.</p><p>It still does.</p></blockquote>"
    "<pre><code>if cited:\n    approve()</code></pre><hr>"
    '<p style="text-align: justify">请愿人 日本語のテスト 청원인 Заявитель Ελληνικά</p>'
    "<p>مقدم الالتماس عالم بارز (2019).</p>"
)


def long_brief(sections):
    """About one page for each section."""
    chance, words, parts = random.Random(1), PROSE.split(), []

    def phrase(length):
        return " ".join(chance.choices(words, k=length)).capitalize()

    for number in range(1, sections + 1):
        parts.append(f"<h2>{number}. {phrase(4)}</h2>")
        link = f'<a href="https://example.org/{number}">{phrase(2)}</a>'
        parts += [f"<p>{phrase(40)} <strong>{phrase(3)}</strong>. {phrase(24)}, {link}.</p>" for _ in range(3)]
        parts.append(f"<ol>{''.join(f'<li><p>{phrase(8)}</p></li>' for _ in range(4))}</ol>")
        parts.append(table(*([phrase(2), phrase(4), chance.randrange(999)] for _ in range(5))))
        if number % 10 == 0:
            parts.append(f'<img src="{data_uri(picture(size=(300 + number, 120)))}">')
    return "".join(parts)


def scan(*lines):
    """A page as a scanner gives it."""
    page, font = Image.new("L", (1700, 700), 250), ImageFont.load_default(40)
    for at, line in enumerate(lines):
        ImageDraw.Draw(page).text((120, 100 + 56 * at), line, 20, font)
    return page


def saved(thing, *arguments, **options):
    thing.save(file := BytesIO(), *arguments, **options)
    return file.getvalue()
