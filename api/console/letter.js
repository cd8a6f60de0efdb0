import { call, download, get, upload } from "./client.js";
import { badge, card, el, link, note, row, rows } from "./dom.js";
import { ask, confirm } from "./feedback.js";
import { findingLine, findingsOn } from "./findings.js";
import { button, field, filePicker, form, labelled, primary, select } from "./forms.js";
import { refresh } from "./navigation.js";

export async function letterTab(view) {
  const { id, path, state, mayChange, change } = view;
  const documents = (await get("/docs")).filter((one) => one.workspaceId === id);
  const { letter, sections = [], signedOff } = state.draft ?? {};
  const { file, documentId } = letter ?? {};
  const exists = Boolean(file || documentId || sections.length);

  async function signOff() {
    const detail = "It is recorded under your name. Any later change to the letter or the exhibits withdraws it.";
    if (await confirm("Sign off the letter?", detail, "Sign off")) await change("POST", "/draft/signoff");
  }

  const findings = findingsOn("letter", view).map((finding) => findingLine(finding));
  const attach = (chosen) => upload("PUT", `${path}/letter/file`, chosen).then(refresh);
  const choice = select(
    { name: "documentId", ariaLabel: "Document", value: documentId },
    documents.map((one) => [one.id, one.title]),
  );
  return [
    card(
      ["The letter ", signedOff ? badge("Signed off", "good") : exists && badge("Not signed off", "warn")],
      file &&
        el(
          ".bar",
          el(".grow", `It is the Word file ${file.filename}.`),
          button("Download", () => download(`${path}/letter/file`, file.filename)),
        ),
      documentId &&
        el(
          "p",
          "It is the document ",
          link(`documents/${documentId}`, documents.find((one) => one.id === documentId)?.title ?? "that was chosen"),
          ".",
        ),
      !file &&
        !documentId &&
        el("p", exists ? "It is the sections below." : "There is none yet. Upload your own, or write it below."),
      exists && (findings.length ? findings : note("No rule finds a fault in its citations or quotations.")),
      mayChange && exists && !signedOff && el(".bar", primary("Sign off", signOff)),
    ),
    mayChange &&
      card(
        "Choose the letter",
        filePicker({
          label: "Drop your Word letter here, or choose it",
          hint: "Its letterhead and footnotes are kept.",
          accept: ".docx",
          action: attach,
        }),
        documents.length > 0 &&
          form(
            { label: "Use this document", inline: true, action: (values) => change("PUT", "/letter", values) },
            choice,
          ),
        (file || documentId) &&
          el(
            ".bar",
            button("Use written sections instead", () => change("DELETE", "/letter")),
          ),
      ),
    !file && !documentId && (mayChange || exists) && sectionsCard(view, sections),
  ];
}

function sectionsCard({ path, mayChange, change }, sections) {
  function write({ id, title = "", body = "" }) {
    return ask(id ? `Edit “${title}”` : "A new section", (close) => {
      const action = (values) =>
        call(id ? "PATCH" : "POST", `${path}/draft/sections${id ? `/${id}` : ""}`, values)
          .then(close)
          .then(refresh);
      const text = labelled(
        "Text. Cite evidence as “Exhibit 2 at 3”.",
        el("textarea", { name: "body", rows: 10, value: body }),
      );
      return [
        form({ label: "Save", key: id, action }, field("Heading", { name: "title", value: title }), text),
        el(".bar", button("Cancel", close)),
      ];
    });
  }

  async function generate() {
    const detail = "It costs credits, and takes the place of the sections here. Check each claim against its exhibit.";
    if (await confirm("Have the AI draft the letter?", detail, "Draft it")) await change("POST", "/draft/generate");
  }

  function sectionRow(section) {
    const { id, title, body } = section;
    const actions = [
      button("Edit", () => write(section), { of: title }),
      button("Remove", () => change("DELETE", `/draft/sections/${id}`), { of: title }),
    ];
    return row([el("strong", title), el("p.page", body)], "", mayChange && el(".actions", actions));
  }

  return card(
    "Sections",
    rows(sections.map(sectionRow)),
    mayChange &&
      el(
        ".bar",
        button("Add a section", () => write({})),
        button("Draft with AI", generate),
      ),
  );
}
