"""A document that is negotiated in Word, and the checks that every file sent from it must pass."""

import re
from collections import Counter

from lxml import etree

from tests.documents.team import Doc
from tests.harness.waiting import eventually
from tests.negotiation.judging import features_in, find, flaws_in, lines_of, paragraphs_in, parts_of
from tests.negotiation.walk import edited


class Deal(Doc):
    def __init__(self, client, data, workspace=None):
        headers = {"X-Workspace-Id": workspace} if workspace else {}
        self.client, self.upload = client, data
        self.imported = client.ok(
            "POST", "/docs/import?mode=word", files={"file": ("Lease.docx", data)}, headers=headers
        )
        self.id = self.imported["docId"]
        self.path = f"/docs/{self.id}"

    def send(self, **options):
        response = self.client.post(f"{self.path}/word/send", json=options)
        assert response.status_code == 200, response.text
        return response.content

    def receive(self, data):
        response = self.client.post(f"{self.path}/word/receive", files={"file": ("Returned.docx", data)})
        assert response.status_code == 200, response.text
        return response.json() | {"change": response.headers["attestary-change"]}

    def change(self, old, new, client=None):
        html = self.content["html"]
        assert html.count(old) == 1, html
        return self.put(html.replace(old, new), client)

    def shows(self, words):
        eventually(lambda: words in self.text)

    def pending(self):
        return self.client.ok("GET", f"{self.path}/suggestions", params={"status": "pending", "limit": 200})[
            "suggestions"
        ]

    def warnings(self):
        return self.client.ok("GET", f"{self.path}/word")["exchanges"][0]["warnings"]

    def walk(self, random, kinds):
        for number, kind in enumerate(kinds):
            if html := edited(self.content["html"], random, kind, f"zeta{number}"):
                self.put(html)


def words_in(paragraphs):
    """Numbers are left out, since references to clauses are refreshed."""
    return Counter(word for paragraph in paragraphs for word in re.findall(r"[^\W\d_]{3,}", paragraph))


def assert_faithful(deal, before, sent, clean):
    """`before` is the editor's text at the import. Pandoc leaves some text out, so only changes are compared."""
    base = paragraphs_in(deal.upload, "reject")
    assert paragraphs_in(sent, "reject") == base
    accepted = paragraphs_in(sent, "accept")
    if not find(deal.upload, "//w:ins | //w:del"):
        assert accepted == paragraphs_in(clean, "accept")
        assert not find(clean, "//w:ins | //w:del | //w:rPrChange")
    was, now = words_in(lines_of(before)), words_in(lines_of(deal.text))
    assert words_in(accepted) - words_in(paragraphs_in(deal.upload, "accept")) == now - was
    for data in sent, clean:
        assert not flaws_in(data) - flaws_in(deal.upload)
        changed = {name for name, part in parts_of(deal.upload).items() if parts_of(data)[name] != part}
        assert changed <= {"word/document.xml", "word/footnotes.xml", "word/endnotes.xml"}
    assert not features_in(deal.upload) - features_in(sent)
    as_xml = [
        Counter(etree.tostring(one, method="c14n") for one in find(data, path))
        for data, path in ((sent, _UNTOUCHED), (deal.upload, "//w:p"))
    ]
    return as_xml[0] - as_xml[1]


# A paragraph with no tracked change, which is not the second half of one that was split.
_UNTOUCHED = "//w:p[not(.//w:ins | .//w:del | .//w:rPrChange | preceding-sibling::w:p[1]/w:pPr/w:rPr/w:ins)]"
