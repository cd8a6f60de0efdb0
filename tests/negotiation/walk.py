"""A seeded walk of edits on a document's HTML, as a person's editor would make them."""

from copy import deepcopy

from lxml import html as lxml_html
from lxml.builder import E

KINDS = ("words", "across", "insert", "add", "delete", "split", "join", "cell", "row", "drop row", "note", "bold")


def edited(html, random, kind, word):
    """None if the document has no place for an edit of this kind."""
    root = lxml_html.fragment_fromstring(html, create_parent="div")
    scope = {"cell": ".//td/p", "note": "blockquote/p"}.get(kind, "p | .//td/p")
    long_ones = [
        one for one in root.xpath(scope) if len(one.text_content().split()) > (0 if kind in ("cell", "note") else 5)
    ]
    if kind in ("row", "drop row"):
        done = _change_rows(root, random, word, adds=kind == "row")
    else:
        done = bool(long_ones) and _change_paragraph(random.choice(long_ones), random, kind, word)
    return "".join(lxml_html.tostring(child, encoding="unicode") for child in root) if done else None


def _change_rows(root, random, word, *, adds):
    rows = [row for row in root.xpath(".//tr[not(.//table)]") if adds or len(row.getparent()) > 1]
    if rows and adds:
        (row := random.choice(rows)).addnext(twin := deepcopy(row))
        for place, cell in enumerate(twin):
            cell[:] = [E.p(f"{word} cell {place}")]
    elif rows:
        (row := random.choice(rows)).getparent().remove(row)
    return bool(rows)


def _change_paragraph(paragraph, random, kind, word):
    following = paragraph.getnext()
    if kind == "add":
        paragraph.addnext(E.p(f"A new {word} clause, with ", E.strong("a term"), " of its own."))
    elif kind == "delete" and len(paragraph.getparent()) > 1 and not paragraph.xpath(".//*[@data-node]"):
        paragraph.getparent().remove(paragraph)
    elif kind == "join" and following is not None and following.tag == "p":
        paragraph.append(E.span(" ", following.text or "", *following))
        paragraph.getparent().remove(following)
    elif kind in ("delete", "join"):
        return False
    else:
        return _change_words(paragraph, random, kind, word)
    return True


def _change_words(paragraph, random, kind, word):
    texts = [
        text
        for text in paragraph.xpath(".//text()")
        if text.strip() and (kind != "split" or _is_direct(text, paragraph))
    ]
    if not texts:
        return False
    place = random.randrange(len(texts))
    words = texts[place].split(" ")
    at = random.randrange(len(words))
    head, chosen, tail = " ".join([*words[:at], ""]), words[at], " ".join(["", *words[at + 1 :]])
    if kind == "across" and place + 1 < len(texts):
        _set(texts[place], head + word)
        _set(texts[place + 1], " ".join(["", *texts[place + 1].split(" ")[1:]]))
    elif kind == "bold":
        _set(texts[place], head)
        _put_after(texts[place], E.strong(chosen)).tail = tail
    elif kind == "split":
        _set(texts[place], head.rstrip(" "))
        mark = _put_after(texts[place], E.span())
        paragraph.addnext(E.p(chosen + tail, *list(mark.itersiblings())))
    else:
        _set(texts[place], head + (f"{word} {chosen}" if kind == "insert" else word) + tail)
    return True


def _is_direct(text, paragraph):
    return (text.getparent().getparent() if text.is_tail else text.getparent()) is paragraph


def _set(text, value):
    setattr(text.getparent(), "tail" if text.is_tail else "text", value)


def _put_after(text, element):
    if text.is_tail:
        holder = text.getparent().getparent()
        holder.insert(holder.index(text.getparent()) + 1, element)
    else:
        text.getparent().insert(0, element)
    return element
