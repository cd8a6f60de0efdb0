import { call, callWithProgress, formOf } from "./client.js";
import { badge, card, count, el, fill, folded, heading, marked, note, row, rows, save, titled } from "./dom.js";
import { confirm, notify } from "./feedback.js";
import { button, checkbox, filePicker, inParts, labelled, primary, select } from "./forms.js";
import { matchList } from "./link_matches.js";
import { decisionsOn, dropReview, loadReview, saveReview } from "./link_store.js";
import { refresh } from "./navigation.js";

const STYLES = [
  ["auto", "Find it out"],
  ["number", "Numbers in brackets"],
  ["superscript", "Raised numbers"],
  ["author-year", "Authors' names"],
  ["off", "Do not link citations"],
];
const EXTENTS = [
  ["number", "The number"],
  ["full", "The word and the number"],
  ["off", "Nothing"],
];
const SWITCHES = {
  doi: "Link DOIs and addresses",
  comments: "Put the findings in the file as comments",
  renumber: "Renumber or sort the references, as tracked changes",
};
const SETTINGS = "attestary.linkSettings";

export async function linking() {
  const review = await loadReview();
  return review ? reviewPage(review) : startPage();
}

function startPage() {
  const chosen = JSON.parse(localStorage.getItem(SETTINGS)) ?? {};

  function remember({ target }) {
    chosen[target.name] = target.type === "checkbox" ? target.checked : target.value;
    localStorage.setItem(SETTINGS, JSON.stringify(chosen));
  }

  const choice = (label, name, choices) =>
    labelled(label, select({ name, value: chosen[name], onchange: remember }, choices));

  async function action(picked) {
    const { name } = picked;
    const bytes = await picked.arrayBuffer();
    const settings = { ...chosen, tables: chosen.figures };
    const scan = await call("POST", "/hyperlink-scan", formOf({ file: new File([bytes], name), settings }));
    await saveReview({ name, bytes, settings, scan });
    await refresh();
  }

  return [
    heading("Link a manuscript", "Check its citations and cross-references, and turn them into links."),
    el(
      ".card",
      filePicker({
        label: "Drop a Word file here, or choose it",
        hint: "A DOCX of up to 25 MB. The server does not keep it.",
        accept: ".docx",
        action,
      }),
    ),
    card(
      "Settings",
      el(
        ".bar",
        choice("Citation style", "citeStyle", STYLES),
        choice("Of figures and tables, link", "figures", EXTENTS),
      ),
      Object.entries(SWITCHES).map(([name, label]) =>
        checkbox(label, { name, checked: Boolean(chosen[name]), onchange: remember }),
      ),
    ),
  ];
}

function reviewPage(review) {
  const { name, bytes, settings, scan, check, linked } = review;
  const decisions = decisionsOn(scan);
  const file = new File([bytes], name);
  const tally = el(".grow");
  const update = (more) => saveReview({ ...review, ...more }).then(refresh);

  // The result is kept, so the same decisions are paid for once.
  async function apply() {
    const chosen = decisions.all();
    const inputs = JSON.stringify([chosen, Boolean(check)]);
    const { scanToken, scanFingerprint } = scan;
    const fields = {
      file,
      settings,
      scanToken,
      scanFingerprint,
      decisions: chosen,
      resolvedWorks: check?.resolvedWorks ?? {},
    };
    const { docx, linkCount, findings } =
      linked?.inputs === inputs ? linked : await call("POST", "/hyperlink-apply", formOf(fields));
    await update({
      linked: { docx, linkCount, inputs, findings: findings.filter(({ code }) => code.endsWith("renumbered")) },
    });
    save(
      new Blob([Uint8Array.from(atob(docx), (letter) => letter.charCodeAt(0))]),
      name.replace(/(\.docx)?$/i, ".linked.docx"),
    );
    notify(`Made ${count(linkCount, "link")}.`);
  }

  async function startNext() {
    const isSafe = !decisions.all().length || linked?.inputs === JSON.stringify([decisions.all(), Boolean(check)]);
    if (
      isSafe ||
      (await confirm(
        "Start the next file?",
        "Your decisions on this one are not in a linked file yet, and will be lost.",
        "Discard them",
      ))
    ) {
      await dropReview().then(refresh);
    }
  }

  const matches = matchList(scan, decisions, tally);
  return [
    el(
      ".bar",
      el(".grow", heading(name, `${count(scan.references.length, "reference")}. This review is kept in this browser.`)),
      button("Start the next file", startNext),
    ),
    el(".bar.sticky", tally, primary("Link and download (1 credit)", apply)),
    linked?.findings.map(({ text }) => el("p.card", text)),
    findingsCard(scan, check),
    scan.references.length > 0 && checkCard({ file, settings, scan, check, update }),
    matches,
  ];
}

function findingsCard({ findings, matches, references, notChecked }, check) {
  const all = [...(check?.findings ?? []), ...findings];
  const entries = new Map(references.map(({ refId, refText }) => [refId, refText]));
  const place = (one) => el("p.sentence.inset", one.section && el("span.soft.small", `${one.section}: `), marked(one));

  function findingRow({ text, places = [], refId }) {
    const rest =
      places.length > 1 && folded(`${count(places.length - 1, "more place")}`, () => places.slice(1).map(place));
    return row([
      text,
      places[0] ? place(places[0]) : entries.has(refId) && el("p.sentence.inset", entries.get(refId)),
      rest,
    ]);
  }

  function kind([code, alike]) {
    const title = [titled(code), " ", badge(String(alike.length), "warn")];
    return Object.assign(
      folded(title, () => inParts(alike, findingRow, { size: 20 })),
      { open: all.length <= 6 },
    );
  }

  const hasCitations = references.length > 0 && matches.some(({ kind }) => kind === "cite");
  return card(
    all.length ? count(all.length, "finding") : "Findings",
    !hasCitations &&
      el(
        "p.warn",
        "No citation was found that could be linked. They may be links already, or in a style that is not understood.",
      ),
    all.length
      ? [...Map.groupBy(all, ({ code }) => code)].map(kind)
      : hasCitations && el("p", "No check found a fault."),
    folded("What was not checked", () =>
      rows(notChecked.filter((line) => !(check && line.includes("crossref"))).map((line) => row(line))),
    ),
  );
}

function checkCard({ file, settings, scan, check, update }) {
  const status = el(
    ".grow",
    { ariaLive: "polite" },
    el("span.soft", "Look each one up in Crossref, for retractions and errors. It is free."),
  );
  if (check)
    fill(
      status,
      `Crossref has ${Object.keys(check.resolvedWorks).length} of the ${scan.references.length}. Its findings are above.`,
    );

  async function run() {
    const bar = el("progress", { ariaLabel: "References checked" });
    const step = ({ done, total }) =>
      fill(status, Object.assign(bar, { max: total, value: done }), ` ${done} of ${total}`);
    fill(status, bar);
    try {
      const form = formOf({ file, settings, scanFingerprint: scan.scanFingerprint });
      const { resolvedWorks, findings } = await callWithProgress("/hyperlink-crossref", form, step);
      await update({ check: { resolvedWorks, findings } });
    } finally {
      fill(status, note("The check did not finish."));
    }
  }

  return card("References", el(".bar", status, button(check ? "Check again" : "Check the references", run)));
}
