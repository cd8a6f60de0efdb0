import { agentsCard, rollbackLink } from "./agents.js";
import { call, forgetAccount, get, me } from "./client.js";
import { badge, card, count, dotted, el, heading, note, row, rows, titled, when } from "./dom.js";
import { confirm, notify } from "./feedback.js";
import { button, field, form, input, password } from "./forms.js";
import { refresh } from "./navigation.js";
import { secondFactorCard } from "./second_factor.js";
import { keepShowing, shownOnce } from "./secrets.js";

export async function account() {
  const [profile, credits, keys, agents, secondFactor] = await Promise.all([
    get("/api/auth/me"),
    creditsCard(),
    keysCard(),
    agentsCard(),
    secondFactorCard(),
  ]);

  async function signOut() {
    await call("POST", "/api/auth/logout");
    sessionStorage.clear();
    forgetAccount();
    await refresh();
  }

  const sendLink = () =>
    call("POST", "/auth/email/send-link").then(() => notify(`A link is on its way to ${me.email}.`));
  return [
    el(
      ".bar",
      el(".grow", heading(profile.name, profile.email)),
      profile.emailVerified ? badge("Address verified", "good") : button("Verify address", sendLink),
      button("Sign out", signOut),
    ),
    el(".columns", el("", credits, keys, agents), el("", passwordCard(), secondFactor)),
  ];
}

function passwordCard() {
  const action = (values) =>
    call("POST", "/auth/password", values)
      .then(refresh)
      .then(() => notify("Your password is changed."));
  const fields = [
    password("Current password", "currentPassword", "current-password"),
    password("New password", "newPassword", "new-password"),
  ];
  return card("Password", form({ label: "Change password", action }, fields));
}

async function creditsCard() {
  const [{ balance }, ledger] = await Promise.all([get("/api/credits/balance"), get("/api/credits/ledger?limit=5")]);

  async function buy({ credits }) {
    const { url } = await call("POST", "/api/credits/checkout", {
      credits: Number(credits),
      successUrl: location.href,
      cancelUrl: location.href,
    });
    location.assign(url);
  }

  const entry = ({ reason, at, delta }) =>
    row(titled(reason), when(at), `${delta > 0 ? "+" : "−"}${Math.abs(delta).toLocaleString()}`);
  const amount = field("Credits to buy", { name: "credits", type: "number", min: 1, value: 1000 });
  return card(
    count(balance, "credit"),
    rows(ledger.map(entry)),
    form({ label: "Go to payment", action: buy, inline: true }, amount),
  );
}

async function keysCard() {
  const live = (await get("/api-keys")).keys.filter((key) => key.is_active);

  async function create(values) {
    keepShowing("key", (await call("POST", "/api-keys", values)).key);
    await refresh();
  }

  async function revoke({ id, name }) {
    if (
      !(await confirm(
        `Revoke “${name}”?`,
        "Whatever uses this key stops working at once. This cannot be undone.",
        "Revoke",
      ))
    )
      return;
    await call("DELETE", `/api-keys?id=${id}`);
    await refresh();
  }

  function keyRow(key) {
    const detail = [dotted(`${key.prefix}…`, `made ${when(key.created_at)}`), " · ", rollbackLink(`key:${key.id}`)];
    return row(
      key.name,
      detail,
      button("Revoke", () => revoke(key), { of: key.name }),
    );
  }

  return card(
    "API keys",
    rows(live.map(keyRow), "You have no keys."),
    shownOnce("key", "Copy this key now. It cannot be shown again.") ??
      form(
        { label: "Create key", action: create, inline: true },
        input("What is the key for?", { name: "name", maxLength: 100 }),
      ),
    note("A key acts as you, but cannot manage credentials or people."),
  );
}
