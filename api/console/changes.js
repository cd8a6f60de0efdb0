// A change in words, with what it was before and after, and its undo.
import { call, get } from "./client.js";
import { badge, dotted, el, folded, note, row, rows, when } from "./dom.js";
import { ask, notify } from "./feedback.js";
import { button } from "./forms.js";
import { refresh } from "./navigation.js";

export const MOST_IDS = 100;

export const changesById = async (ids) =>
  ids.length ? (await get(`/trails/changes?ids=${ids.join(",")}`)).changes : [];

export function changeRow(change, { mayUndo, showsTrail = false, onDone }) {
  const { text, actor, actorName, time, undoable, undoneBy, trailName } = change;
  const [, deed = text, fate] = (undoneBy && /^(.*)\. ((?:Undone|Partly undone) by .*)$/s.exec(text)) || [];
  const summary = folded(el(fate?.startsWith("Undone") ? "span.undone" : "span", deed), () => particulars(change));
  // Taking back an undo does the thing again, and taking back a redo undoes it.
  const verb = change.undoes && !change.isRedo ? "Redo" : "Undo";
  const control = mayUndo && undoable && button(verb, () => undo(change, verb).then(onDone), { of: `“${text}”` });
  return row(
    summary,
    dotted(actorName, when(time), showsTrail && trailName, fate),
    actor.startsWith("agent:") && badge("agent", "warn"),
    control,
  );
}

const inWords = (value) =>
  value === null || value === "" ? "(nothing)" : value === true ? "yes" : value === false ? "no" : String(value);

function particulars({ also, diffs, change }) {
  const side = (name, tag, value) => el("p.side", el("span.soft.small", name), el(tag, inWords(value)));
  const diff = ({ thing, field, before, after }) =>
    el(".inset", note(dotted(thing, field)), side("Before", "del", before), side("After", "ins", after));
  return [also.map((step) => el("p", step)), diffs.map(diff), note(`Change ${change}`)];
}

async function undo({ trail, change }, verb) {
  try {
    const { kept } = await call("POST", `/trails/${trail}/changes/${change}/undo`);
    await refresh();
    notify([verb === "Redo" ? "Redone." : "Undone.", ...kept].join(" "));
  } catch (error) {
    const [blocker] = await changesById([error.refusal?.blockedBy].filter(Boolean));
    if (!blocker) throw error;
    await ask("A later change is in the way", (close) => [
      el("p", "It touches the same thing, so it has to be undone first."),
      rows([changeRow(blocker, { mayUndo: true, showsTrail: blocker.trail !== trail, onDone: close })]),
      el(".bar", Object.assign(button("Leave both", close), { autofocus: true })),
    ]);
  }
}
