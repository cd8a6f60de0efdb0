"""Sending and receiving a 100-page contract over HTTP, beside python-docx's read and save of the same file."""

import tempfile
from io import BytesIO
from pathlib import Path
from statistics import median

import docx

from tests.benchmarks.timing import seconds
from tests.documents.drafting import paragraphs
from tests.harness.server import Server
from tests.negotiation.contracts import clause, contract, reference, run, their_edit
from tests.negotiation.deals import Deal

CHARACTERS = 300_000
ROUNDS = 7
LOOK = '<w:rFonts w:ascii="Georgia" w:hAnsi="Georgia"/><w:sz w:val="22"/><w:lang w:val="en-GB"/>'


def long_contract():
    """Each clause has a bold lead and four more runs, and each tenth refers to the one before it."""
    clauses = []
    for number, text in enumerate(paragraphs(CHARACTERS), 1):
        runs = [run(f"Clause{number}x ", f"<w:b/>{LOOK}"), *(run(text[at : at + 75], LOOK) for at in range(0, 300, 75))]
        mark = f'<w:bookmarkStart w:id="{number}" w:name="_Ref{number}"/><w:bookmarkEnd w:id="{number}"/>'
        clauses.append(clause(mark, *runs, *[reference(f"_Ref{number - 1}", str(number - 1))] * (number % 10 == 0)))
    return contract(clauses)


def main():
    data, times = long_contract(), {"python-docx": [], "send": [], "receive": []}
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), workers=1, ATTESTARY_RATE_LIMITS="off") as server,
    ):
        client = server.client(server.user().token, checked=False)
        for _ in range(ROUNDS):
            deal = Deal(client, data)
            html = deal.content["html"]
            for number in range(5, 1000, 50):
                html = html.replace(f"Clause{number}x", f"Term{number}")
            deal.put(html)
            times["send"].append(seconds(deal.send))
            returned = their_edit(
                their_edit(deal.send(), "Clause7x", "Part", tracked=True), "Clause9x", "Item", tracked=False
            )
            times["receive"].append(seconds(deal.receive, returned))
            times["python-docx"].append(seconds(lambda: docx.Document(BytesIO(data)).save(BytesIO())))
            assert len(deal.pending()) == 2, deal.pending()[:4]
    baseline = median(times["python-docx"])
    for name, own in times.items():
        print(f"{name:12}{1000 * median(own):6.0f} ms, ratio {median(own) / baseline:.1f}")
