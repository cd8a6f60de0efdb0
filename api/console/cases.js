import { call, download, get } from "./client.js";
import { badge, button, card, count, el, form, heading, refresh, row, rows, select } from "./dom.js";

export async function caseList() {
  const [cases, visas] = await Promise.all([get("/api/cases"), get("/api/visa-types")]);
  const names = new Map(visas.map((visa) => [visa.id, visa.name]));
  const caseRow = (one) =>
    row(el("a", { href: `#/cases/${one.id}` }, one.name), `${count(one.docs.length, "document")} · ${one.status}`, badge(names.get(one.visa)));
  const create = async (values) => (location.hash = `#/cases/${(await call("POST", "/api/cases", values)).id}`);
  const name = el("input.grow", { name: "name", placeholder: "Name", ariaLabel: "Case name", maxLength: 200 });
  return [
    heading("Cases", "The evidence for a petition, criterion by criterion."),
    card("Your cases", rows(cases.map(caseRow), "You have no cases yet.")),
    card("New case", form(".bar", "Open case", create, name, select({ name: "visa", ariaLabel: "Visa" }, [...names]))),
  ];
}

export async function casePage(id) {
  const path = `/api/cases/${id}`;
  const [state, checks] = await Promise.all([get(path), get(`${path}/checks`)]);
  const visa = await get(`/api/visa-types/${state.visa}`);
  const mayChange = state.people.find((person) => person.you).role !== "reader";
  const criteria = visa.criteria.map((criterion) => coverage(state, criterion));
  const covered = criteria.filter(({ claimed, finals }) => claimed && finals).length;
  const packet = (format) => () => download(`${path}/packet?format=${format}`, `${state.name}.${format}`);

  function criterionRow({ name, citation, claimed, finals, all }) {
    const toggle = () => call("PUT", `${path}/claims/${encodeURIComponent(name)}`).then(refresh);
    const status = claimed && (finals ? badge("Covered", "good") : badge("No evidence", "bad"));
    const control = mayChange && Object.assign(button(claimed ? "Drop" : "Claim", toggle), { ariaLabel: `${claimed ? "Drop" : "Claim"} ${name}` });
    return row(name, all ? `${finals} of ${count(all, "document")} final` : citation, status, control);
  }

  function findingRow({ code, severity, text }) {
    const review = code === "unreviewed_changes" && mayChange && button("Mark reviewed", () => call("POST", `${path}/review`).then(refresh));
    return el("li", badge(severity, severity === "error" ? "bad" : "warn"), el(".grow", text, review && el(".bar", review)));
  }

  return [
    el(".bar", el(".grow", heading(state.name, `${visa.name}: ${visa.full} · ${state.status}`)), el("a.button", { href: `#/trails/${id}` }, "History")),
    el(
      ".columns",
      card(`Criteria: ${covered} covered, ${visa.rule.n} needed`, rows(criteria.map(criterionRow))),
      el(
        "",
        card("Findings", rows(checks.findings.map(findingRow), "No rule finds a fault."), el("p.soft.small", checks.notice)),
        card(
          "Packet",
          el("p.soft", `${state.draft ? "The draft, an" : "An"} index and ${count(state.docs.filter(isFinal).length, "exhibit")}, stamped and bookmarked.`),
          el(".bar", button("Download PDF", packet("pdf"), "primary"), button("Download DOCX", packet("docx"))),
        ),
      ),
    ),
  ];
}

const isFinal = (doc) => doc.status === "final";

function coverage(state, { name, citation }) {
  const groups = new Set(state.groups.filter((group) => group.req === name).map((group) => group.id));
  const docs = state.docs.filter((doc) => groups.has(doc.groupId));
  return { name, citation, claimed: state.claims[name], finals: docs.filter(isFinal).length, all: docs.length };
}
