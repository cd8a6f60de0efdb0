// The pages at which the server's mails point.
import { call, callAsAnyone, forgetAccount, loadAccount, me } from "./client.js";
import { el, fill, heading, link } from "./dom.js";
import { notify } from "./feedback.js";
import { button, field, form, password, primary } from "./forms.js";
import { go, refresh } from "./navigation.js";
import { signIn } from "./sign_in.js";

export function forgotPassword() {
  async function action({ email }) {
    await callAsAnyone("POST", "/auth/password/forgot", { email });
    fill(box, heading("Look in your mail", `If ${email} has an account, a link is on its way. It works for an hour.`));
  }

  const address = field("Email", { name: "email", type: "email", autocomplete: "username" });
  const box = el(
    ".card.narrow",
    heading("Reset your password", "We will mail you a link."),
    form({ label: "Send the link", action }, address),
  );
  return box;
}

export function resetPassword(token) {
  async function action({ newPassword }) {
    await callAsAnyone("POST", "/auth/password/reset", { token, newPassword });
    forgetAccount();
    await go("account");
    notify("Your password is changed. Sign in with it.");
  }

  const fields = form({ label: "Set the password", action }, password("New password", "newPassword", "new-password"));
  return el(
    ".card.narrow",
    heading("Choose a new password", "It ends all your sessions."),
    fields,
    el(".bar", link("forgot", "Get a new link")),
  );
}

export function verifyAddress(token) {
  async function verify() {
    await call("POST", "/auth/email/verify", { token });
    await loadAccount({ isNew: true });
    await go("account");
    notify("Your address is verified.");
  }

  return el(
    ".card.narrow",
    heading("Verify your address", me.email),
    el(".bar", primary("This is my address", verify)),
  );
}

const SPENT = { accepted: "It was already accepted.", expired: "It has expired.", revoked: "It was withdrawn." };

export async function acceptInvite(token) {
  const { workspaceId, workspaceName, isCase, invitedEmail, invitedBy, status, isValid } = await callAsAnyone(
    "GET",
    `/invites/${token}`,
  );
  const text = `${invitedBy} invites ${invitedEmail} to “${workspaceName}”.`;
  const home = isCase ? `cases/${workspaceId}` : "documents";
  const box = (title, detail, ...actions) => el(".card.narrow", heading(title, detail), el(".bar", actions));
  if (!isValid)
    return box(
      "This invite no longer works",
      SPENT[status] ?? "Ask for a new one.",
      status === "accepted" && link(home, "Open it"),
    );
  if (!me) return signIn({ token, text, email: invitedEmail, joined: () => go(home) });
  if (me.email.toLowerCase() !== invitedEmail.toLowerCase()) {
    const signOut = () => call("POST", "/api/auth/logout").then(forgetAccount).then(refresh);
    return box(
      "This invite is for someone else",
      `${text} You are signed in as ${me.email}.`,
      button("Sign out", signOut),
    );
  }
  return box(
    "You are invited",
    text,
    primary("Accept", () => call("POST", `/invites/${token}/accept`).then(() => go(home))),
  );
}
