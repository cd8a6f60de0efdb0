import re
from uuid import uuid4

import pytest

from attestary.infra.mail import SmtpMailer
from tests.fakes.smtp import Mailbox
from tests.harness.waiting import eventually

CONTACT, SUBSCRIBE = "/api/contact/submit", "/api/newsletter/subscribe"


def address():
    return f"{uuid4().hex[:10]}@example.org"


def test_a_contact_message_reaches_the_operator_and_cannot_add_headers(server, operator, mailbox):
    anyone, email = server.client(), address()
    form = {"name": "Grace", "email": email, "message": "=?utf-8?q?a=0D=0A?= Hello\r\nBcc: spy@example.org"}
    anyone.ok("POST", CONTACT, form | {"website": "robots fill this in"})
    anyone.ok("POST", CONTACT, form | {"turnstileToken": "ignored"})
    [notice] = eventually(lambda: [one for one in mailbox.to("desk@example.org") if one["Reply-To"] == email])
    assert (notice["Bcc"], "Grace" in notice.get_content()) == (None, True)
    assert "Hello" not in mailbox.wait_for(email).get_content()
    for bad in {"email": "nobody"}, {"message": "Short"}, {"name": ""}:
        assert anyone.status("POST", CONTACT, form | bad) == 400

    def kept():
        return [one["name"] for one in operator.ok("GET", "/api/contact/messages")["messages"] if one["email"] == email]

    assert kept() == ["Grace"]
    assert server.user().status("GET", "/api/contact/messages") == 403
    operator.ok("POST", "/trails/system/erase", {"email": email})
    assert kept() == []


def test_a_newsletter_goes_to_those_who_are_still_subscribed(server, operator, mailbox):
    anyone, leaver, stayer = server.client(), address(), address()
    for email in leaver, leaver.upper(), stayer:
        anyone.ok("POST", SUBSCRIBE, {"email": email}, headers={"Host": "elsewhere.example"})
    link = mailbox.wait_for(leaver)["List-Unsubscribe"].strip("<>")
    assert link.startswith(server.url)

    def status():
        listed = operator.ok("GET", "/api/newsletter/subscribers")["subscribers"]
        return [one["status"] for one in listed if one["email"] == leaver]

    assert (anyone.status("GET", link), anyone.status("POST", link[:-1]), status()) == (200, 400, ["active"])
    assert anyone.post(link, data={"List-Unsubscribe": "One-Click"}).is_success
    assert status() == ["unsubscribed"]
    operator.ok("POST", "/api/newsletter/issues", {"subject": "Neuigkeiten für März", "text": "Spring."})
    assert mailbox.wait_for(stayer, 2)["Subject"] == "Neuigkeiten für März"
    assert len(mailbox.to(leaver)) == 1
    assert operator.ok("GET", "/api/newsletter/issues")["issues"][0]["text"] == "Spring."


def test_mail_waits_for_a_server_that_was_down(start_server):
    late, email = Mailbox(), address()
    server = start_server(SMTP_URL=late.url, ATTESTARY_CONTACT_EMAIL="desk@example.org")
    server.client().ok("POST", SUBSCRIBE, {"email": email})
    server.client().ok("POST", CONTACT, {"name": "Grace", "email": email, "message": "Is anybody there?"})
    eventually(lambda: len(server.sql("SELECT 1 FROM deliveries WHERE error = 'mail_unavailable'")) == 3)
    with late:
        eventually(lambda: not server.sql("SELECT 1 FROM deliveries"))
    assert (len(late.to(email)), len(late.to("desk@example.org"))) == (2, 1)


@pytest.mark.parametrize(
    "subject", ["研究" * 40, "Über die Größe von Äpfeln und Birnen, " * 5 + "für Zoë"], ids=["Chinese", "German"]
)
def test_mail_is_7_bit_with_short_encoded_words_and_a_whole_link(mailbox, subject):
    to, text, link = address(), f"Grüße\n{subject}\n", f"<https://example.org/unsubscribe?token={'a' * 200}>"
    SmtpMailer(mailbox.url, "Bücherei <desk@example.org>").send(to, subject, text, {"List-Unsubscribe": link})
    [content], [message] = [one for one in mailbox.contents if to.encode() in one], mailbox.to(to)
    assert max(map(len, re.findall(rb"=\?\S+\?=", content))) <= 75
    assert content.isascii()
    assert f"List-Unsubscribe: {link}\r\n".encode() in content
    assert (message["Subject"], message.get_content().splitlines()) == (subject, text.splitlines())
