import { call, get, setSignedIn } from "./client.js";
import { badge, button, card, count, el, field, fill, form, heading, notify, refresh, row, rows, select, when } from "./dom.js";

export async function signIn() {
  const { registration } = await get("/auth/status");
  const box = el(".card.narrow");

  async function enter(action, values) {
    const reply = await call("POST", `/api/auth/${action}`, values);
    if (reply.pending) notify(reply.message);
    else setSignedIn(true);
  }

  function show(isNew) {
    const title = isNew ? "Create an account" : "Sign in";
    const autocomplete = isNew ? "new-password" : "current-password";
    const other = button(isNew ? "I have an account" : "I am new here", () => show(!isNew));
    return fill(
      box,
      heading(title, "Documents that stand up to scrutiny."),
      form(
        "",
        title,
        (values) => enter(isNew ? "register" : "login", values),
        isNew && field("Name", { name: "name", autocomplete: "name" }),
        field("Email", { name: "email", type: "email", autocomplete: "username" }),
        field("Password", { name: "password", type: "password", minLength: 8, autocomplete }),
      ),
      registration !== "closed" && el(".bar", other),
    );
  }

  return show(false);
}

export async function account() {
  const paths = ["/api/auth/me", "/api/credits/balance", "/api/auth/agent-tokens"];
  const [me, { balance }, agents] = await Promise.all(paths.map(get));
  const signOut = () => call("POST", "/api/auth/logout").then(() => setSignedIn(false));
  return [
    el(".bar", el(".grow", heading(me.name, `${me.email} · ${count(balance, "credit")}`)), button("Sign out", signOut)),
    await keys(),
    card("Agents", rows(agents.map((agent) => agentRow(agent, me)), "No agent acts for you.")),
  ];
}

async function keys() {
  const [list, shown] = [el(""), el("")];

  async function load() {
    const live = (await get("/api-keys")).keys.filter((key) => key.is_active);
    const revoke = (key) => button("Revoke", () => call("DELETE", `/api-keys?id=${key.id}`).then(refresh));
    const keyRow = (key) => row(key.name, `${key.prefix}… · made ${when(key.created_at)}`, revoke(key));
    fill(list, rows(live.map(keyRow), "You have no keys."));
  }

  async function create(values) {
    const { key } = await call("POST", "/api-keys", values);
    fill(shown, el("p", "Copy this key now. It is not shown again."), el("pre", key));
    await load();
  }

  await load();
  const name = el("input.grow", { name: "name", placeholder: "What is it for?", ariaLabel: "Key name", maxLength: 100 });
  return card("API keys", list, shown, form(".bar", "Create key", create, name));
}

function agentRow(agent, me) {
  const use = agent.lastUsedAt ? `last used ${when(agent.lastUsedAt)}` : "never used";
  const history = el("a", { href: `#/trails/${me.id}` }, "roll back");
  const revoke = () => call("DELETE", `/api/auth/agent-tokens/${agent.id}`).then(refresh);
  const detail = [`${agent.expiresAt ? `until ${when(agent.expiresAt)} · ` : ""}${use} · `, history];
  return row(agent.alias ? `${agent.alias} (${agent.name})` : agent.name, detail, badge(agent.scope), button("Revoke", revoke));
}

const OUTCOMES = {
  denied: "This login was refused.",
  expired: "This request has expired. Ask the agent to start again.",
};

export async function agentLogin(grant) {
  const path = `/api/agentic/login/transient/${grant}`;
  const login = await get(path);
  const title = `Let “${login.agentName}” act for you?`;
  if (login.status !== "pending") {
    const approved = `Approved. It may ${login.scopeGranted}, and you can revoke it under Account.`;
    return el(".card.narrow", heading(login.agentName, OUTCOMES[login.status] ?? approved));
  }
  const scopes = [["read", "Read only"], login.scopeRequested === "write" && ["write", "Read, change and spend credits"]];
  const lives = [[86400, "A day"], [2592000, "30 days"], [0, "Until I revoke it"]];
  // By OAuth the person goes back to the agent, but only on their own click: anyone can name the address.
  const decided = ({ redirectUrl }) => (redirectUrl && location.assign(redirectUrl), refresh());
  const approve = ({ scope, life }) =>
    call("POST", `${path}/approve`, { scope, expiresInSeconds: Number(life) || null }).then(decided);
  const refuse = () => call("POST", `${path}/deny`).then(() => get(path)).then(decided);
  return el(
    ".card.narrow",
    heading(title, "Approve only if you started this just now: an agent chooses its own name."),
    el("p", "It would reach all your cases and documents. Its changes bear its name, and you can roll them back."),
    login.returnsTo && el("p", "Your answer, and with it the access, goes to ", el("strong", login.returnsTo), "."),
    form(
      "",
      "Approve",
      approve,
      el("label.field", "It may", Object.assign(select({ name: "scope" }, scopes.filter(Boolean)), { value: login.scopeRequested })),
      el("label.field", "For", Object.assign(select({ name: "life" }, lives), { value: 2592000 })),
    ),
    el(".bar", button("Refuse", refuse)),
  );
}
