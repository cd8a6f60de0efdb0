import { call } from "./client.js";
import { attempt, badge, button, card, count, el, fill, heading, notify, row, rows, save, select } from "./dom.js";

const STATES = {
  approved: ["Will link", "good"],
  retargeted: ["Retargeted", "good"],
  skipped: ["Skipped", ""],
  doubtful: ["Check this", "warn"],
  unmatched: ["No target", "bad"],
};

export function linking() {
  const page = el("");
  const open = (file) =>
    file &&
    attempt(input, async () => {
      fill(page, review(file, await call("POST", "/hyperlink-scan", formOf({ file }))));
      page.querySelector(".match")?.focus({ preventScroll: true });
    });
  const input = el("input", { type: "file", accept: ".docx", onchange: () => open(input.files[0]) });
  const hover = (event, isOver) => {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
  };
  const handlers = {
    ondragover: (event) => hover(event, true),
    ondragleave: (event) => hover(event, false),
    ondrop: (event) => {
      hover(event, false);
      open(event.dataTransfer.files[0]);
    },
  };
  const zone = el("label.card.drop", handlers, el("h2", "Drop a Word file here"), el("p.soft", "A DOCX of up to 25 MB. It is not kept."), input);
  return fill(page, heading("Link a manuscript", "Turn its citations and cross-references into links, after you have seen each one."), zone);
}

function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
}

function review(file, scan) {
  const decisions = new Map();
  const entries = new Map(scan.references.map((reference) => [reference.refId, reference.refText]));
  const targets = new Map(scan.targets.map(({ targetId: id, label }) => [id, entries.has(id) ? `${label}: ${entries.get(id).slice(0, 90)}` : label]));
  const stateOf = (match) =>
    decisions.get(match.refId)?.status ?? { ready: "approved", unmatched: "unmatched" }[match.status] ?? "doubtful";
  const tally = el(".grow");

  function recount() {
    const states = scan.matches.map(stateOf);
    const having = (...wanted) => states.filter((state) => wanted.includes(state)).length;
    fill(tally, el("strong", count(having("approved", "retargeted"), "link")), ` · ${having("doubtful", "unmatched")} to check · ${having("skipped")} skipped`);
  }

  async function apply() {
    const { scanToken, scanFingerprint } = scan;
    const form = formOf({ file, scanToken, scanFingerprint, decisions: JSON.stringify([...decisions.values()]) });
    const { docx, linkCount } = await call("POST", "/hyperlink-apply", form);
    save(new Blob([Uint8Array.from(atob(docx), (letter) => letter.charCodeAt(0))]), file.name.replace(/(\.docx)?$/i, ".linked.docx"));
    notify(`Made ${count(linkCount, "link")}.`);
  }

  function decide(match, status, targetId) {
    decisions.set(match.refId, { refId: match.refId, status, targetId });
    recount();
  }

  recount();
  const finish = button("Link and download", apply, "primary");
  const keys = Object.entries({ "j k": "move", n: "next to check", a: "approve", s: "skip", r: "retarget", d: "download" });
  const help = keys.map(([letters, meaning]) => [letters.split(" ").map((letter) => [el("kbd", letter), " "]), `${meaning}\u2003`]);
  const findings = scan.findings.map((finding) => row(finding.text));
  return [
    heading(file.name, `${count(scan.references.length, "reference")}. Linking costs one credit.`),
    el(".sticky", el(".bar", tally, finish), el(".soft.small.keys", help)),
    el("", scan.matches.map((match) => matchCard(match, targets, () => stateOf(match), decide, finish))),
    !scan.matches.length && el("p.card", "There is nothing left to link in this file."),
    card("For the editor", rows(findings, "Every citation has its reference, and every reference is cited.")),
  ];
}

function matchCard(match, targets, state, decide, finish) {
  const status = el("span");
  const letters = [...match.sentence]; // The server counts code points.
  const part = (from, to) => letters.slice(from, to).join("");
  const first = [match.targetId ?? "", targets.get(match.targetId) ?? "Choose a target"];
  const picker = select({ ariaLabel: `Target of ${match.sourceText}`, onchange: () => picker.value && approve() }, [first]);

  // A long manuscript has thousands of matches and targets, so a list is filled only when it is opened.
  picker.onfocus = picker.onpointerdown = () => {
    if (picker.length > 1) return;
    const ids = [...new Set([...match.candidates, ...targets.keys()])].filter((id) => id !== match.targetId);
    picker.append(...ids.map((id) => el("option", { value: id }, targets.get(id))));
  };

  function show() {
    fill(status, badge(...STATES[state()]));
    item.dataset.state = state();
  }

  function record(...decision) {
    decide(match, ...decision);
    show();
    return true;
  }

  const approve = () => (picker.value ? record(picker.value === match.targetId ? "approved" : "retargeted", picker.value) : picker.focus());
  const skip = () => record("skipped");
  const next = () => (item.nextElementSibling ?? item).focus();

  function nextToCheck() {
    const open = [...item.parentNode.querySelectorAll("[data-state=doubtful], [data-state=unmatched]")];
    (open.find((other) => item.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING) ?? open[0])?.focus();
  }

  const previous = () => item.previousElementSibling?.focus();
  const onItem = {
    j: next, ArrowDown: next, k: previous, ArrowUp: previous, n: nextToCheck,
    a: () => approve() && next(), s: () => skip() && next(), r: () => picker.focus(), d: () => finish.click(),
  };
  const inPicker = { Enter: () => approve() && next(), Escape: () => item.focus() };

  function onkeydown(event) {
    const action = (event.target === picker ? inPicker : onItem)[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  const item = el(
    "article.card.match",
    { tabIndex: 0, onkeydown },
    el("p.sentence", part(0, match.start), el("mark", part(match.start, match.end)), part(match.end)),
    match.reason && el("p.soft.small", match.reason),
    el(".bar", status, picker, button("Approve", approve), button("Skip", skip)),
  );
  show();
  return item;
}
