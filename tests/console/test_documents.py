from io import BytesIO

import docx

from tests.negotiation.contracts import contract, their_edit
from tests.negotiation.judging import parts_of


def with_comment(data, text):
    document = docx.Document(BytesIO(data))
    document.add_comment(document.paragraphs[0].runs[0], text, author="Their counsel")
    document.save(saved := BytesIO())
    return saved.getvalue()


def test_a_contract_goes_out_and_what_comes_back_is_decided_with_untracked_changes_first(screen, visit):
    visit("documents")
    screen.see("You have none yet.")
    screen.inspect("documents")
    screen.pick("Drop a Word file", {"Lease.docx": contract()})
    sent = screen.downloaded("Download redline").path().read_bytes()
    screen.see("Sent Lease")

    returned = their_edit(sent, "five thousand", "six thousand", tracked=True)
    returned = their_edit(returned, "three years", "nine years", tracked=False)
    screen.pick("Drop the returned file", {"Lease, their turn.docx": with_comment(returned, "Our last offer")})
    screen.see("2 changes came back, 1 of them untracked")
    screen.page.reload()
    screen.lists("ins", ["nine", "six thousand"])
    screen.see("Their counsel: Our last offer")
    screen.inspect("document")
    screen.button("Reject “nine”").dblclick()
    screen.see("1 change to decide.")
    screen.button("Accept “six thousand”").press("Enter")
    screen.see("0 changes to decide.")

    agreed = parts_of(screen.downloaded("Download clean copy").path().read_bytes())["word/document.xml"]
    assert [words in agreed for words in (b"six thousand", b"three", b"five", b"nine")] == [True, True, False, False]
