import { call, get } from "./client.js";
import { criteriaTab } from "./criteria.js";
import { badge, card, count, dotted, el, heading, link, row, rows } from "./dom.js";
import { evidenceTab } from "./evidence.js";
import { filingTab } from "./filing.js";
import { tabOf } from "./findings.js";
import { form, input, select } from "./forms.js";
import { letterTab } from "./letter.js";
import { go, refresh } from "./navigation.js";
import { peopleTab } from "./people.js";

const TABS = {
  "": ["Criteria", criteriaTab],
  evidence: ["Evidence", evidenceTab],
  letter: ["Letter", letterTab],
  people: ["People", peopleTab],
  filing: ["Filing", filingTab],
};

export async function caseList() {
  const [cases, visas] = await Promise.all([get("/api/cases"), get("/api/visa-types")]);
  const names = new Map(visas.map((visa) => [visa.id, visa.name]));
  const caseRow = (one) =>
    row(
      link(`cases/${one.id}`, one.name),
      dotted(count(one.docs.length, "document"), one.status),
      badge(names.get(one.visa)),
    );
  const action = async (values) => go(`cases/${(await call("POST", "/api/cases", values)).id}`);
  const fields = [
    input("Case name", { name: "name", maxLength: 200 }),
    select({ name: "visa", ariaLabel: "Visa" }, [...names]),
  ];
  return [
    heading("Cases", "The evidence for a petition, from the first exhibit to the filing."),
    card("Your cases", rows(cases.map(caseRow), "You have no cases yet.")),
    card("New case", form({ label: "Open case", action, inline: true }, fields)),
  ];
}

export async function casePage(id, tab, query) {
  const path = `/api/cases/${id}`;
  const [state, checks] = await Promise.all([get(path), get(`${path}/checks`)]);
  const visa = await get(`/api/visa-types/${state.visa}`);
  const { role } = state.people.find((person) => person.you);
  const change = (method, part, body) => call(method, path + part, body).then(refresh);
  const view = {
    id,
    path,
    state,
    visa,
    checks,
    query,
    change,
    isOwner: role === "owner",
    mayChange: role !== "reader",
  };

  function tabLink([name, [title]]) {
    const errors = checks.findings.filter((finding) => finding.severity === "error" && tabOf(finding) === name).length;
    const own = link(`cases/${id}${name && `/${name}`}`, [title, errors > 0 && [" ", badge(String(errors), "bad")]]);
    return Object.assign(own, { ariaCurrent: name === tab ? "page" : null });
  }

  return [
    el(
      ".bar",
      el(".grow", heading(state.name, dotted(`${visa.name}: ${visa.full}`, state.status))),
      el("a.button", { href: `#/trails/${id}` }, "History"),
    ),
    el("nav.tabs", { ariaLabel: "Parts of the case" }, Object.entries(TABS).map(tabLink)),
    await TABS[tab][1](view),
  ];
}
