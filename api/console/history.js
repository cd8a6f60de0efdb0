import { changeRow } from "./changes.js";
import { download, get, me, send } from "./client.js";
import { badge, card, count, el, folded, heading, link, note, row, when } from "./dom.js";
import { attempt } from "./feedback.js";
import { button, field, form, inParts, labelled, select } from "./forms.js";
import { go, queryOf } from "./navigation.js";
import { rollbackCard } from "./rollback.js";

const PAGE = 50;
const STRETCH = 2500;

export async function trailList() {
  const { trails } = await get("/trails");
  const trailRow = (trail) =>
    row(link(`trails/${trail.id}`, trail.name), count(trail.size, "event"), badge(trail.kind));
  return [
    heading("History", "Every change to what you can read: who made it, when, and what it was before."),
    card("Trails", inParts(trails, trailRow)),
  ];
}

export async function timeline(id, query) {
  const trail = (await get("/trails")).trails.find((one) => one.id === id);
  if (!trail) throw new Error("There is no such trail, or you may not read it.");
  const chosen = Object.fromEntries(["q", "actor", "since", "until"].map((name) => [name, query.get(name) ?? ""]));
  // The days are the reader's own, as the times in the list are.
  const moment = (day, time) => day && new Date(`${day}T${time}`).toISOString();
  const filter = { ...chosen, since: moment(chosen.since, "00:00"), until: moment(chosen.until, "23:59:59.999") };
  const [actors, mayUndo] = await Promise.all([actorsOf(trail, chosen.actor), mayChange(trail)]);
  const isPreviewed = mayUndo && chosen.actor && query.has("rollback");
  const optional = (label, name, type) => field(label, { name, type, value: chosen[name], required: false });
  return [
    heading(trail.name, `Its history has ${count(trail.size, "event")}. The newest come first.`),
    form(
      { label: "Filter", inline: true, action: (values) => go(`trails/${id}`, values) },
      optional("Words", "q", "search"),
      labelled("Who", select({ name: "actor", value: chosen.actor }, [["", "Everyone"], ...actors])),
      optional("From", "since", "date"),
      optional("To", "until", "date"),
    ),
    isPreviewed
      ? await rollbackCard(`/trails/${id}`, filter, actors.get(chosen.actor))
      : [
          mayUndo &&
            chosen.actor &&
            el(
              ".bar",
              button("Preview a rollback", () => go(`trails/${id}`, { ...chosen, rollback: "preview" })),
            ),
          auditCard(trail, filter),
          card("Changes", await changeList(trail, filter, mayUndo)),
        ],
  ];
}

async function actorsOf({ id, kind }, chosen) {
  const { actors } = await get(`/trails/${id}/actors?documents=true`);
  const names = new Map(actors.map(({ actor, actorName }) => [actor, actorName]));
  if (kind === "account") {
    // An agent or a key can be rolled back from here, though all that it did lies on other trails.
    const [agents, { keys }] = await Promise.all([get("/api/auth/agent-tokens"), get("/api-keys")]);
    for (const [prefix, own] of [
      ["agent", agents],
      ["key", keys],
    ])
      for (const one of own) names.set(`${prefix}:${one.id}`, one.name);
  }
  if (chosen && !names.has(chosen)) names.set(chosen, "Someone with no changes here");
  return new Map(
    [...names].map(([actor, name]) => [actor, /^(agent|key):/.test(actor) ? `${name} (${actor.split(":")[0]})` : name]),
  );
}

async function mayChange({ id, kind }) {
  if (kind === "account" || kind === "system") return id === me.id || Boolean(me.operator);
  const listed = kind === "document" ? await get("/docs") : await get("/workspaces");
  // What is deleted is not listed, and only those who can bring it back still see its history.
  return !["viewer", "commenter"].includes(listed.find((one) => one.id === id)?.role);
}

// A search reads a long history a stretch at a time, and shows what it finds as it goes.
async function changeList({ id }, filter, mayUndo) {
  const list = el("ul.rows");
  const status = el("p.soft", { ariaLive: "polite" });
  let before = "";

  async function readStretch() {
    const query = queryOf({ ...filter, before, documents: "true", limit: PAGE, within: STRETCH });
    const { changes, next } = await get(`/trails/${id}/changes${query}`);
    list.append(...changes.map((change) => changeRow(change, { mayUndo, showsTrail: change.trail !== id })));
    before = next;
    older.hidden = !next;
    status.textContent = next || list.children.length ? "" : "No change fits.";
  }

  async function readUpTo(length) {
    const address = location.hash;
    while (before && list.children.length < length && location.hash === address) {
      status.textContent = `Looking at what came before ${when(before)}.`;
      await readStretch();
    }
  }

  const older = button("Show older", () => readUpTo(list.children.length + PAGE));
  await readStretch();
  if (before && list.children.length < PAGE) attempt(older, () => readUpTo(PAGE));
  return [list, status, older];
}

function auditCard({ id, name }, filter) {
  const report = (label, format) =>
    button(label, () => download(`/trails/${id}/report${queryOf({ ...filter, format })}`, `${name} history.${format}`));

  async function content() {
    const key = (await (await send("GET", "/trails/key", undefined, { accept: "*/*" })).text()).trim();
    return [
      note("The report has the changes that fit the filter."),
      el(".bar", report("Report as PDF", "pdf"), report("CSV", "csv"), report("JSON Lines", "jsonl")),
      note(
        "The bundle has the whole history and its files. Anyone can verify it without this server, by this command and its public key.",
      ),
      el("pre", `attestary verify ${id}.zip --key '${key}'`),
      el(
        ".bar",
        button("Download bundle", () => download(`/trails/${id}/bundle`, `${id}.zip`)),
        button("Keep a checkpoint", () => download(`/trails/${id}/checkpoint`, `${id}.checkpoint.txt`)),
      ),
    ];
  }

  return el(".card", folded("For an auditor: the report and the bundle", content));
}
