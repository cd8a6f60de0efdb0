import time
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.accounts.admission import code_at, mailed_token, new_address
from tests.cases.cases import LOGIN
from tests.console.screen import MARKUP
from tests.fakes import stripe as payments
from tests.harness.server import PASSWORD
from tests.mcp.test_oauth import Flow

NO_ICON = '<link rel="icon" href="data:,">'  # Or Chromium looks for one, and logs a 404.


def test_a_newcomers_key_stays_until_it_is_dismissed_and_revoking_asks_first(screen, server):
    screen.open("account")
    screen.see("I am new here")
    screen.inspect("sign-in")
    screen.press("I am new here")
    screen.register("Grace", new_address())
    screen.fill({"What is the key for?": "Reports"})
    screen.button("Create key").dblclick()
    holder = server.client(screen.page.locator("pre").inner_text())
    screen.page.reload()
    screen.see(holder.token)
    screen.inspect("account")
    screen.press("I have saved it")
    screen.lists("pre", [])

    screen.press("Revoke Reports")
    screen.page.keyboard.press("Enter")  # Cancel has the focus.
    assert holder.balance() == 1000
    screen.press("Revoke Reports")
    screen.press("Revoke")
    screen.see("You have no keys.")
    assert holder.status("GET", "/api/credits/balance") == 401


def test_a_password_is_reset_and_changed_and_a_second_factor_is_set_up(screen, user, mailbox):
    screen.open("account")
    screen.follow("I forgot my password")
    screen.lists("h1", "Reset your password")
    screen.fill({"Email": user.email})
    screen.press("Send the link")
    screen.open(f"reset/{mailed_token(mailbox, user.email, 'reset')}")
    screen.fill({"New password": "a password for now"})
    screen.inspect("reset")
    screen.press("Set the password")
    screen.sign_in(user.email, "a password for now")
    screen.fill({"Current password": "a password for now", "New password": PASSWORD})
    screen.press("Change password")
    screen.see("Your password is changed.")

    screen.fill({"Your password": PASSWORD})
    screen.press("Set up")
    secret = screen.page.locator("pre").inner_text().replace(" ", "")
    screen.fill({"The code that the app shows": code_at(secret, int(time.time()) // 30)})
    screen.inspect("second-factor")
    screen.press("Turn on")
    screen.see("Keep these recovery codes")
    recovery_code = screen.page.locator("pre").inner_text().split()[0]
    screen.press("Sign out")
    screen.sign_in(user.email)
    expect(screen.page.locator(".failure")).to_contain_text("code")
    screen.fill({"Code, if you use a second factor": recovery_code})
    screen.press("Sign in")
    screen.see("9 recovery codes left.")
    screen.was_refused(401)


def test_an_address_is_verified_and_credits_are_bought(screen, visit, server, user, mailbox, stripe):
    visit("account")
    screen.press("Verify address")
    screen.open(f"verify/{mailed_token(mailbox, user.email, 'verify')}")
    screen.press("This is my address")
    screen.see("Address verified")

    screen.page.route(
        f"{stripe.url}/**", lambda route: route.fulfill(content_type="text/html", body=f"{NO_ICON}Stripe's page")
    )
    screen.fill({"Credits to buy": "500"})
    screen.press("Go to payment")
    screen.see("Stripe's page")
    session = stripe.sessions[-1]
    paid = payments.event(
        "checkout.session.completed",
        id="cs_paid",
        payment_intent="pi_paid",
        payment_status="paid",
        client_reference_id=session["client_reference_id"],
        metadata={"credits": session["metadata[credits]"]},
        amount_total=1000,
    )
    signed = {"stripe-signature": payments.signature(paid)}
    server.client().ok("POST", "/api/stripe-webhook", content=paid, headers=signed)
    screen.page.goto(session["success_url"])
    screen.see("1,500 credits")


def test_an_agents_page_names_the_account_and_tells_each_state(screen, visit, server, user):
    agent = server.client()
    first, second = (agent.ok("POST", LOGIN, {"name": MARKUP, "entityId": "clerk"}) for _ in range(2))
    visit(first["loginUrl"].partition("#/")[2])
    screen.lists("h1", f"Let “{MARKUP}” act for you?")
    screen.see(user.email)
    screen.inspect("agent")
    screen.choose("It may", "Read only")
    screen.press("Approve")
    screen.see("It has not fetched its token yet.")
    assert agent.ok("POST", first["claimUrl"], {"claimSecret": first["claimSecret"]})["scope"] == "read"
    screen.press("Check again")
    screen.see("It has its token")

    screen.page.goto(second["loginUrl"])
    screen.press("Approve")
    screen.press("Withdraw approval")
    screen.see("was refused")
    assert agent.status("POST", second["claimUrl"], {"claimSecret": second["claimSecret"]}) == 403


def test_consent_by_oauth_names_where_the_answer_goes_and_takes_the_person_there(screen, visit, server, user):
    callback = f"{server.url}/callback"
    screen.page.route(f"{callback}?*", lambda route: route.fulfill(content_type="text/html", body=NO_ICON))
    flow = Flow(user, callback)
    visit(flow.authorize().headers["location"].partition("#/")[2])
    screen.lists("strong", server.url.removeprefix("http://"))
    screen.press("Approve")
    screen.page.wait_for_url(f"{callback}?*")
    assert flow.exchange(parse_qs(urlsplit(screen.page.url).query)["code"][0]).json()["scope"] == "write"
