import json
from io import BytesIO

import docx

from tests.fakes.crossref import CORRECTED_ENTRY, RETRACTED_ENTRY, SOUND_ENTRY


def manuscript(title="Salt marshes"):
    document = docx.Document()
    document.add_heading(title)
    document.add_paragraph("Roots grow with the tide [1], kelp may not [2], and reefs break waves [3], see Figure 1.")
    document.add_paragraph("Nobody has measured the rest [9].")
    document.add_paragraph("Figure 1. Root growth by month.", style="Caption")
    document.add_heading("References")
    for number, entry in enumerate([SOUND_ENTRY, RETRACTED_ENTRY, CORRECTED_ENTRY], 1):
        document.add_paragraph(f"[{number}] {entry}")
    document.save(saved := BytesIO())
    return saved.getvalue()


PAPER = manuscript()


def send(client, route, file=PAPER, headers=None, **fields):
    form = {name: value if isinstance(value, str) else json.dumps(value) for name, value in fields.items()}
    return client.post(route, files={"file": ("paper.docx", file)}, data=form, headers=headers)


def apply(client, scan, **fields):
    proof = {"scanToken": scan["scanToken"], "scanFingerprint": scan["scanFingerprint"]}
    return send(client, "/hyperlink-apply", **{"settings": {}, "decisions": [], **proof, **fields})
