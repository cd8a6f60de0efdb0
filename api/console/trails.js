import { call, download, get } from "./client.js";
import { attempt, badge, button, card, count, el, fill, heading, notify, refresh, row, rows, select, when } from "./dom.js";

const WINDOW = 500;
const CHANGES_AT_A_TIME = 40;

export async function trailList() {
  const { trails } = await get("/trails");
  const trailRow = (trail) => row(el("a", { href: `#/trails/${trail.id}` }, trail.name), count(trail.size, "event"), badge(trail.kind));
  return [heading("History", "Every change to what you can read: who made it, when, and what it was before."), card("Trails", rows(trails.map(trailRow)))];
}

export async function timeline(id) {
  const path = `/trails/${id}`;
  const trail = (await get("/trails")).trails.find((one) => one.id === id);
  if (!trail) throw new Error("There is no such trail, or you may not read it.");
  const agents = trail.kind === "account" ? await get("/api/auth/agent-tokens") : [];
  const actors = new Map(agents.map((agent) => [`agent:${agent.id}`, agent.name]));
  const [list, preview] = [el(""), el("")];
  const filter = select({ ariaLabel: "Actor", onchange: () => attempt(filter, () => show(CHANGES_AT_A_TIME)) }, [["", "Everyone"]]);
  const rollBack = button("Preview rollback", async () => fill(preview, await rollbackCard(path, filter.value, actors, changes)));
  const changes = new Map(); // Newest first.
  let start = trail.size;

  async function loadOlder() {
    const from = Math.max(0, start - WINDOW);
    const events = [];
    // A page of large events ends early.
    while (from + events.length < start) {
      const next = from + events.length;
      events.push(...(await get(`${path}/events?after=${next - 1}&limit=${start - next}`)).events);
    }
    start = from;
    for (const event of events.reverse()) {
      if (!changes.has(event.change)) changes.set(event.change, []);
      changes.get(event.change).unshift(event);
      actors.set(event.actor, event.actorName);
    }
  }

  async function show(wanted) {
    const chosen = () => [...changes.values()].filter(([event]) => !filter.value || event.actor === filter.value);
    while (start > 0 && chosen().length <= wanted) await loadOlder();
    const listed = new Set([...filter.options].map((option) => option.value));
    for (const [actor, name] of actors) if (!listed.has(actor)) filter.append(el("option", { value: actor }, `${name} (${actor.split(":")[0]})`));
    const undone = new Set();
    for (const [event] of changes.values()) if (event.undoes && !undone.has(event.change)) undone.add(event.undoes);
    const items = chosen().slice(0, wanted).map((events) => changeRow(path, events, undone.has(events[0].change)));
    fill(list, rows(items, "Nothing here."), chosen().length > wanted && button("Show older", () => show(wanted + CHANGES_AT_A_TIME)));
    fill(preview);
    rollBack.hidden = !filter.value;
  }

  await show(CHANGES_AT_A_TIME);
  const keep = button("Keep a checkpoint", () => download(`${path}/checkpoint`, `${id}.checkpoint.txt`));
  return [
    heading(trail.name, `${count(trail.size, "event")} in this ${trail.kind}'s history.`),
    el(".bar", filter, rollBack, el(".grow.gap"), keep, el("a.button", { href: `${path}/bundle` }, "Download bundle")),
    preview,
    el(".card", list),
  ];
}

function changeRow(path, events, isUndone) {
  const [{ change, actor, actorName, time, undoes }] = events;

  async function undo() {
    const { kept } = await call("POST", `${path}/changes/${change}/undo`);
    notify([undoes ? "Redone." : "Undone.", ...kept].join(" "));
    refresh();
  }

  const details = el("details", el("summary", el(isUndone ? "span.undone" : "span", summaryOf(events))));
  details.addEventListener("toggle", () => details.append(el("", events.map(eventDetail), el("p.soft.small", `Change ${change}`))), { once: true });
  const mayUndo = !isUndone && events.some((event) => event.undoable);
  return row(details, `${actorName} · ${when(time)}`, actor.startsWith("agent:") && badge("agent", "warn"), mayUndo && button(undoes ? "Redo" : "Undo", undo));
}

function summaryOf(events) {
  const told = events.slice(0, 2).map((event) => event.text).join("; ");
  return `${events[0].undoes ? "Undo: " : ""}${told}${events.length > 2 ? `; and ${events.length - 2} more` : ""}`;
}

const shown = (value) => (value === null || value === "" ? "(nothing)" : typeof value === "string" ? value : JSON.stringify(value, null, 1));

function eventDetail({ data, type, text }, _, events) {
  if (!data) return el("p.soft.small", `${type}: erased, or withheld from you`);
  if (!("previous" in data)) return el("pre", `${type} ${JSON.stringify(data, null, 2)}`);
  const after = ["value", "name", "title", "role", "description", "text"].find((key) => key in data);
  const side = (name, value) => el("p.side", el("span.soft.small", name), value);
  const title = events.length > 1 && el("p.soft.small", text);
  return [title, side("Before", el("del", shown(data.previous))), side("After", el("ins", shown(after ? data[after] : data)))];
}

async function rollbackCard(path, actor, actors, changes) {
  const plan = await call("POST", `${path}/rollback`, { actor, dryRun: true });
  const text = (change) => (changes.has(change) ? summaryOf(changes.get(change)) : `Change ${change}`);

  async function carryOut() {
    const { undone, more } = await call("POST", `${path}/rollback`, { actor });
    notify(`Undid ${count(undone.length, "change")}.${more ? " There are more: roll back again." : ""}`);
    refresh();
  }

  const undone = plan.undone.map((change) => row(text(change), "", badge("Would be undone", "good")));
  const kept = plan.conflicts.map(({ change, reason }) => row(text(change), reason, badge("Would stay", "warn")));
  return card(
    `Roll back ${actors.get(actor)}`,
    rows([...undone, ...kept], "Nothing of theirs is in effect."),
    undone.length > 0 && el(".bar", button(`Roll back ${count(undone.length, "change")}`, carryOut, "primary")),
  );
}
