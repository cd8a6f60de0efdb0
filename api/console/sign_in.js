import { callAsAnyone, loadAccount, me, onSessionEnded } from "./client.js";
import { el, fill, heading, link } from "./dom.js";
import { ask, notify } from "./feedback.js";
import { button, field, form, password } from "./forms.js";
import { refresh } from "./navigation.js";

export const codeField = (options) =>
  field("Code from your app, or a recovery code", { name: "code", autocomplete: "one-time-code", ...options });
const optionalCode = () =>
  field("Code, if you use a second factor", { name: "code", autocomplete: "one-time-code", required: false });
const logIn = ({ code, ...values }) => callAsAnyone("POST", "/api/auth/login", { ...values, code: code || undefined });

// With an `invite`, the address is that of the invite, and a newcomer joins by registering.
export async function signIn(invite) {
  const { registration } = await callAsAnyone("GET", "/auth/status");
  const mayRegister = registration !== "closed" && (registration !== "invite" || Boolean(invite));
  const box = el(".card.narrow");

  async function enter(isNew, values) {
    const reply = await (isNew
      ? callAsAnyone("POST", "/api/auth/register", { ...values, invite: invite?.token })
      : logIn(values));
    if (reply.pending) return notify(reply.message);
    await loadAccount({ isNew: true });
    await (isNew && invite ? invite.joined() : refresh());
  }

  function show(isNew) {
    const label = isNew ? "Create an account" : "Sign in";
    const other = button(isNew ? "I have an account" : "I am new here", () =>
      show(!isNew).querySelector("input").focus(),
    );
    return fill(
      box,
      heading(label, invite?.text ?? "Documents that stand up to scrutiny."),
      form(
        { label, key: "sign in", action: (values) => enter(isNew, values) },
        isNew && field("Name", { name: "name", autocomplete: "name" }),
        field("Email", {
          name: "email",
          type: "email",
          autocomplete: "username",
          value: invite?.email ?? "",
          readOnly: Boolean(invite),
        }),
        password("Password", "password", isNew ? "new-password" : "current-password"),
        !isNew && optionalCode(),
      ),
      el(".bar", mayRegister && other, !isNew && link("forgot", "I forgot my password")),
    );
  }

  return show(Boolean(invite) && mayRegister);
}

// The page stays as it is behind the question, and what was refused is sent again.
onSessionEnded(() =>
  ask("Sign in again", (answer) => [
    el("p", `This page belongs to ${me.email}. That session has ended, or another tab has signed in as someone else.`),
    form(
      { label: "Sign in", action: (values) => logIn({ ...values, email: me.email }).then(() => answer(true)) },
      password("Password", "password", "current-password"),
      optionalCode(),
    ),
    el(
      ".bar",
      button("Start afresh", () => location.reload()),
    ),
  ]),
);
