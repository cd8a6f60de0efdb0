import { changeRow, changesById, MOST_IDS } from "./changes.js";
import { call } from "./client.js";
import { card, count, el, note, row, when } from "./dom.js";
import { notify } from "./feedback.js";
import { button, primary } from "./forms.js";
import { refresh } from "./navigation.js";

// The preview goes back with the rollback, which then does exactly that or nothing.
export async function rollbackCard(path, { actor, since }, name) {
  const request = { actor, since: since || undefined };
  const {
    undone,
    conflicts,
    more,
    cancelledJobs = [],
  } = await call("POST", `${path}/rollback`, { ...request, dryRun: true });

  async function carryOut() {
    try {
      await call("POST", `${path}/rollback`, { ...request, preview: { undone, cancelledJobs } });
    } catch (error) {
      if (error.code === "preview_outdated") await refresh();
      throw error;
    }
    await refresh();
    notify(`Undid ${count(undone.length, "change")}.`);
  }

  const reasons = new Map(conflicts.map(({ change, reason }) => [change, reason]));
  const staying = (change) =>
    row(change.text, change.changes.map((id) => reasons.get(id)).find(Boolean) ?? reasons.get(change.change));
  const hasEffect = undone.length + cancelledJobs.length > 0;
  return card(
    `Roll back ${name}`,
    note(
      since ? `All that they did since ${when(since)}.` : "All that they did.",
      " The words and the end date of the filter do not narrow it.",
    ),
    undone.length
      ? [el("h3", "Would be undone"), await told(undone, (change) => changeRow(change, { showsTrail: true }))]
      : el("p", "Nothing of theirs can be undone."),
    conflicts.length > 0 && [el("h3", "Would stay"), await told([...reasons.keys()], staying)],
    cancelledJobs.length > 0 && el("p", `${count(cancelledJobs.length, "job")} would be cancelled.`),
    more && note("There are more than one rollback takes. Run it again afterwards."),
    hasEffect && el(".bar", primary(`Roll back ${count(undone.length, "change")}`, carryOut)),
  );
}

async function told(ids, draw) {
  const list = el("ul.rows");
  let left = ids;

  async function extend() {
    const changes = await changesById(left.slice(0, MOST_IDS));
    const shown = new Set(changes.flatMap((change) => change.changes)); // A run of typing is many changes.
    left = left.slice(MOST_IDS).filter((id) => !shown.has(id));
    list.append(...changes.map(draw));
    rest.hidden = !left.length;
  }

  const rest = button("Show more of them", extend);
  await extend();
  return [list, rest];
}
