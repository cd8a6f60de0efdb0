import { call, get } from "./client.js";
import { badge, card, count, el, fill, folded, note } from "./dom.js";
import { field, form, password } from "./forms.js";
import { refresh } from "./navigation.js";
import { keepShowing, shownOnce } from "./secrets.js";
import { codeField } from "./sign_in.js";

const ownPassword = () => password("Your password", "password", "current-password");

export async function secondFactorCard() {
  const { enabled, recoveryCodesLeft } = await get("/auth/totp");
  return card(
    ["Second factor ", enabled ? badge("On", "good") : badge("Off")],
    shownOnce("recovery", "Keep these recovery codes somewhere safe. Each signs you in once, without your app."),
    enabled ? whileOn(recoveryCodesLeft) : setUp(),
  );
}

async function showCodes(path, values) {
  keepShowing("recovery", (await call("POST", path, values)).recoveryCodes.join("\n"));
  await refresh();
}

function setUp() {
  async function begin(values) {
    const { secret, uri } = await call("POST", "/auth/totp", values);
    fill(
      box,
      el("p", "Type this key into your authenticator app, or ", el("a", { href: uri }, "open it there"), "."),
      el("pre", secret.replace(/.{4}(?=.)/g, "$& ")),
      form(
        { label: "Turn on", action: (first) => showCodes("/auth/totp/confirm", first) },
        field("The code that the app shows", { name: "code", inputMode: "numeric", autocomplete: "one-time-code" }),
      ),
    )
      .querySelector("input")
      .focus();
  }

  const box = el(
    "",
    note("Signing in will then also take a code from an app on your phone."),
    form({ label: "Set up", action: begin }, ownPassword()),
  );
  return box;
}

function whileOn(codesLeft) {
  const withBoth = (label, action) => folded(label, () => form({ label, action }, ownPassword(), codeField()));
  return [
    note(`${count(codesLeft, "recovery code")} left.`),
    withBoth("Make new recovery codes", (values) => showCodes("/auth/totp/recovery-codes", values)),
    withBoth("Turn off", (values) => call("POST", "/auth/totp/disable", values).then(refresh)),
  ];
}
