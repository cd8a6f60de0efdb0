// The matches of a review, with those that need a decision first.
import { badge, count, el, fill, marked, note } from "./dom.js";
import { ask } from "./feedback.js";
import { button, inParts, input, select } from "./forms.js";

const STATES = {
  doubtful: ["Check this", "warn"],
  unmatched: ["No target", "bad"],
  retargeted: ["Retargeted", "good"],
  approved: ["Will link", "good"],
  skipped: ["Skipped", ""],
};
const FILTERS = {
  "": "All, doubtful ones first",
  "doubtful unmatched": "To check",
  "approved retargeted": "Will link",
  skipped: "Skipped",
};
const KEYS = { "j k": "move", n: "next to check", a: "approve", s: "skip", r: "retarget" };
const MOST_TARGETS_SHOWN = 100;

export function matchList(scan, decisions, tally) {
  const entries = new Map(scan.references.map(({ refId, refText }) => [refId, refText]));
  const targets = new Map(
    scan.targets.map(({ targetId: id, label }) => [
      id,
      entries.has(id) ? `${label}: ${entries.get(id).slice(0, 110)}` : label,
    ]),
  );
  const stateOf = (match) =>
    decisions.of(match.refId)?.status ?? { ready: "approved", unmatched: "unmatched" }[match.status] ?? "doubtful";
  const inOrder = scan.matches.toSorted((one, other) => (one.status === "ready") - (other.status === "ready"));
  const list = el("");

  function recount() {
    const states = scan.matches.map(stateOf);
    const having = (...wanted) => states.filter((state) => wanted.includes(state)).length;
    fill(
      tally,
      el("strong", count(having("approved", "retargeted"), "link")),
      ` · ${having("doubtful", "unmatched")} to check · ${having("skipped")} skipped`,
    );
  }

  function show() {
    const words = search.value.toLowerCase();
    const fits = (match) =>
      (!filter.value || filter.value.split(" ").includes(stateOf(match))) &&
      match.sentence.toLowerCase().includes(words);
    const chosen = inOrder.filter(fits);
    const draw = (match) => matchCard(match, { targets, decisions, stateOf, recount });
    fill(list, chosen.length ? inParts(chosen, draw, { list: el("") }) : el("p.soft", "No match fits."));
  }

  const filter = select({ ariaLabel: "Show", onchange: show }, Object.entries(FILTERS));
  const search = input("Words in the sentence", { type: "search", oninput: show });
  const help = Object.entries(KEYS).map(([letters, meaning]) => [
    letters.split(" ").map((letter) => [el("kbd", letter), " "]),
    `${meaning}\u2003`,
  ]);
  recount();
  show();
  return (
    scan.matches.length > 0 &&
    el(
      "section",
      el("h2", count(scan.matches.length, "match", "matches")),
      el(".bar", filter, search),
      el(".soft.small.keys", help),
      list,
    )
  );
}

function matchCard(match, { targets, decisions, stateOf, recount }) {
  const status = el(".grow");
  const target = () => decisions.of(match.refId)?.targetId ?? match.targetId;

  function show() {
    item.dataset.state = stateOf(match);
    fill(status, badge(...STATES[stateOf(match)]), " ", el("span.small", targets.get(target())));
  }

  function record(state, targetId) {
    decisions.record({ refId: match.refId, status: state, targetId });
    recount();
    show();
    next();
  }

  async function retarget() {
    const chosen = await chooseTarget(match, targets);
    if (chosen) record(chosen === match.targetId ? "approved" : "retargeted", chosen);
    else item.focus();
  }

  function next() {
    const more = item.parentNode.nextElementSibling;
    if (item.nextElementSibling || more.hidden) (item.nextElementSibling ?? item).focus();
    else more.click();
  }

  function nextToCheck() {
    const open = [...item.parentNode.querySelectorAll("[data-state=doubtful], [data-state=unmatched]")];
    (open.find((other) => item.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING) ?? open[0])?.focus();
  }

  const approve = () =>
    target() ? record(target() === match.targetId ? "approved" : "retargeted", target()) : retarget();
  const skip = () => record("skipped");
  const previous = () => item.previousElementSibling?.focus();
  const shortcuts = {
    j: next,
    ArrowDown: next,
    k: previous,
    ArrowUp: previous,
    n: nextToCheck,
    a: approve,
    s: skip,
    r: retarget,
  };

  function onkeydown(event) {
    if (!shortcuts[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    shortcuts[event.key]();
  }

  const item = el(
    "article.card.match",
    { tabIndex: 0, onkeydown, ariaLabel: match.sourceText },
    el("p.sentence", marked(match)),
    (match.section || match.reason) && note([match.section, match.reason].filter(Boolean).join(": ")),
    el(
      ".bar",
      status,
      el(".actions", match.targetId && button("Approve", approve), button("Retarget", retarget), button("Skip", skip)),
    ),
  );
  show();
  return item;
}

// In a dialog, where typing only searches and Escape changes nothing.
function chooseTarget({ sourceText, candidates }, targets) {
  return ask(`Where should “${sourceText}” lead?`, (answer) => {
    const ids = [...new Set([...candidates, ...targets.keys()])];
    const choices = el(".choices");

    function show() {
      const words = search.value.toLowerCase().split(/\s+/);
      const fitting = ids.filter((id) => words.every((word) => targets.get(id).toLowerCase().includes(word)));
      fill(
        choices,
        fitting.slice(0, MOST_TARGETS_SHOWN).map((id) => button(targets.get(id), () => answer(id))),
        !fitting.length && note("Nothing fits."),
      );
    }

    function onkeydown(event) {
      if (event.key !== "Enter" || !search.value) return;
      event.preventDefault();
      choices.querySelector("button")?.click();
    }

    const search = input("Find a reference, figure or table", { oninput: show, onkeydown, autofocus: true });
    show();
    return [el(".bar", search, button("Cancel", answer)), choices];
  });
}
