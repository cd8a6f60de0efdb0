import { download, get } from "./client.js";
import { badge, card, count, dotted, el, link, note, row, rows, when } from "./dom.js";
import { confirm, notify } from "./feedback.js";
import { findingLine, tabOf } from "./findings.js";
import { button, form, input } from "./forms.js";

export async function filingTab({ id, path, state, checks, mayChange, change }) {
  const filings = await get(`${path}/filings`);
  const due = state.docs.filter((doc) => doc.status === "final" && !doc.filed).length;
  const errors = checks.findings.filter(({ severity }) => severity === "error");
  const unchecked = checks.findings.filter(({ code }) => code === "quotation_unchecked");
  const packet = (format) => () => download(`${path}/packet?format=${format}&scope=new`, `${state.name}.${format}`);

  async function file({ label }) {
    const against = [...new Set([...errors, ...unchecked])];
    const detail = [
      el("p", `It fixes the numbers, the letter and ${count(due, "document")} for good, and cannot be undone.`),
      !state.draft?.signedOff && el("p", "The letter is not signed off."),
      against.map((finding) => findingLine(finding)),
    ];
    if (!(await confirm(`File “${label}”?`, detail, against.length ? "File despite these" : "File"))) return;
    await change("POST", "/filings", { label, force: against.length > 0 });
    notify("Filed. Download it below.");
  }

  function filingRow({ id: filingId, label, filedAt, file: filed, exhibits, signedOff, overridden }) {
    const detail = [
      dotted(when(filedAt), count(exhibits.length, "exhibit"), signedOff ? "signed off" : "not signed off"),
      el("br"),
      `SHA-256 ${filed.sha256}`,
    ];
    const fetch = button("Download", () => download(`${path}/filings/${filingId}/file`, filed.filename), { of: label });
    return row(
      [label, " ", overridden.length > 0 && badge(`Despite ${count(overridden.length, "finding")}`, "warn")],
      detail,
      fetch,
    );
  }

  const where = (finding) => [" ", link(`cases/${id}/${tabOf(finding)}`, "Go there")];
  return [
    card(
      "Checks",
      checks.findings.map((finding) => findingLine(finding, where(finding))),
      !checks.findings.length && el("p", "No rule finds a fault."),
      note(checks.notice),
    ),
    card(
      filings.length ? "The next filing" : "The packet",
      el("p.soft", `The letter, an index and ${count(due, "final document")}, stamped and bookmarked.`),
      el(".bar", button("Preview PDF", packet("pdf")), button("Preview DOCX", packet("docx"))),
      mayChange &&
        form(
          { label: "File", action: file, inline: true },
          input("Name of the filing", { name: "label", required: true, value: filings.length ? "" : "Petition" }),
        ),
    ),
    card("Filed", rows(filings.map(filingRow), "Nothing is filed yet.")),
  ];
}
