import { call, get, me } from "./client.js";
import { badge, card, dotted, el, heading, link, row, rows, when } from "./dom.js";
import { confirm } from "./feedback.js";
import { button, form, labelled, select } from "./forms.js";
import { queryOf, refresh } from "./navigation.js";

const RIGHTS = { read: "Read only", write: "Read, change and spend credits" };
const LIVES = [
  [86400, "A day"],
  [2592000, "30 days"],
  [0, "Until I revoke it"],
];
const STATES = {
  approved: "Approved. It has not fetched its token yet.",
  delivered: "Approved. It has its token, and has yet to confirm that.",
  claimed: "It connected. Account shows whether it still has access, and can revoke that.",
  denied: "This login was refused.",
  expired: "This request has expired, and gave no access. Ask the agent to start again.",
};

export const rollbackLink = (actor) => link(`trails/${me.id}${queryOf({ actor, rollback: "preview" })}`, "roll back");

export async function agentsCard() {
  return card("Agents", rows((await get("/api/auth/agent-tokens")).map(agentRow), "No agent acts for you."));
}

function agentRow({ id, name, alias, scope, lastUsedAt, expiresAt }) {
  async function revoke() {
    if (
      !(await confirm(
        `Revoke “${name}”?`,
        "It loses access at once. What it changed stays, unless you roll it back.",
        "Revoke",
      ))
    )
      return;
    await call("DELETE", `/api/auth/agent-tokens/${id}`);
    await refresh();
  }

  const hasExpired = expiresAt && new Date(expiresAt) < new Date();
  const life = dotted(
    expiresAt && `until ${when(expiresAt)}`,
    lastUsedAt ? `last used ${when(lastUsedAt)}` : "never used",
  );
  const detail = [life, " · ", rollbackLink(`agent:${id}`)];
  return row(
    alias ? `${alias} (${name})` : name,
    detail,
    badge(hasExpired ? "expired" : scope),
    button("Revoke", revoke, { of: name }),
  );
}

export async function agentLogin(grant) {
  const path = `/api/agentic/login/transient/${grant}`;
  const login = await get(path);

  // By OAuth the person goes back to the agent, but only on their own click: anyone can name the address.
  function decided({ redirectUrl }) {
    if (redirectUrl) location.assign(redirectUrl);
    return refresh();
  }

  const deny = () => call("POST", `${path}/deny`);
  const whose = el("p", `Account: ${me.name}, ${me.email}`);
  if (login.status !== "pending") {
    const mayWithdraw = ["approved", "delivered"].includes(login.status);
    return el(
      ".card.narrow",
      heading(login.agentName, STATES[login.status]),
      whose,
      mayWithdraw && el("p", `Rights: ${RIGHTS[login.scopeGranted]}`),
      el(
        ".bar",
        mayWithdraw && button("Withdraw approval", () => deny().then(refresh)),
        mayWithdraw && button("Check again", refresh),
        link("account", "Account"),
      ),
    );
  }
  const scopes = Object.entries(RIGHTS).filter(([scope]) => scope === "read" || login.scopeRequested === "write");
  const action = ({ scope, life }) =>
    call("POST", `${path}/approve`, { scope, expiresInSeconds: Number(life) || null }).then(decided);
  return el(
    ".card.narrow",
    heading(
      `Let “${login.agentName}” act for you?`,
      "Approve only if you started this just now: an agent chooses its own name.",
    ),
    whose,
    el("p", "It would reach all your cases and documents. Its changes bear its name, and you can roll them back."),
    login.returnsTo && el("p", "Your answer, and with it the access, goes to ", el("strong", login.returnsTo), "."),
    form(
      { label: "Approve", action },
      labelled("It may", select({ name: "scope", value: login.scopeRequested }, scopes)),
      labelled("For", select({ name: "life", value: 2592000 }, LIVES)),
    ),
    el(
      ".bar",
      button("Refuse", () =>
        deny()
          .then(() => get(path))
          .then(decided),
      ),
    ),
  );
}
