import { changeRow, changesById, MOST_IDS } from "./changes.js";
import { get } from "./client.js";
import { badge, card, count, el, note, row, rows } from "./dom.js";
import { findingLine, findingsOn } from "./findings.js";
import { button, primary } from "./forms.js";

export async function criteriaTab(view) {
  const { state, visa, checks, mayChange, change } = view;
  const findings = findingsOn("", view);
  const criteria = visa.criteria.map((criterion) => coverage(state, criterion));
  const covered = criteria.filter(({ claimed, finals }) => claimed && finals).length;

  function criterionRow({ name, citation, claimed, finals, all }) {
    const setClaim = () => change("PATCH", "/claims", { req: name, claimed: !claimed });
    const control = mayChange && button(claimed ? "Drop" : "Claim", setClaim, { of: name, key: name });
    const own = findings.filter((finding) => finding.req === name).map((finding) => findingLine(finding));
    const detail = note(all ? `${finals} of ${count(all, "document")} final` : citation);
    return row(
      [name, detail, own],
      "",
      claimed && (finals ? badge("Covered", "good") : badge("No evidence", "bad")),
      control,
    );
  }

  const general = findings.filter(({ req }) => !criteria.some(({ name }) => name === req));
  return [
    findings.some(({ code }) => code === "unreviewed_changes") && (await reviewCard(view)),
    card(
      `Criteria: ${covered} covered, ${visa.rule.n} needed`,
      general.filter(({ code }) => code !== "unreviewed_changes").map((finding) => findingLine(finding)),
      rows(criteria.map(criterionRow)),
      note(checks.notice),
    ),
  ];
}

function coverage(state, { name, citation }) {
  const groups = new Set(state.groups.filter((group) => group.req === name).map((group) => group.id));
  const docs = state.docs.filter((doc) => groups.has(doc.groupId));
  return {
    name,
    citation,
    claimed: state.claims[name],
    finals: docs.filter((doc) => doc.status === "final").length,
    all: docs.length,
  };
}

// Marking covers all up to an event, so the oldest are shown, and the mark ends with the last of them.
async function reviewCard({ id, path, mayChange, change }) {
  const waiting = (await get(`${path}/review`)).changes;
  const shown = await changesById(waiting.slice(0, MOST_IDS));
  const through = Math.max(...shown.filter((one) => one.trail === id).map((one) => one.lastEvent));
  return card(
    `To review: ${count(waiting.length, "change")} by agents`,
    rows(shown.map((one) => changeRow(one, { mayUndo: mayChange }))),
    mayChange &&
      el(
        ".bar",
        primary(`Mark ${shown.length} reviewed`, () => change("POST", "/review", { through })),
      ),
  );
}
