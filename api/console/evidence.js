import { call, download, get, upload } from "./client.js";
import { badge, card, count, dotted, el, folded, note, row, rows } from "./dom.js";
import { ask, confirm, notify, tell } from "./feedback.js";
import { findingLine, findingsOn } from "./findings.js";
import { button, field, filePicker, form, input, labelled, select } from "./forms.js";
import { go, queryOf, refresh } from "./navigation.js";

const PURPOSES = {
  evidence: "Evidence",
  form: "Form, in front with no number",
  translation: "Translation",
  certificate: "Translator's certificate",
  major_award: "Major award",
  job_offer: "Job offer",
  experience: "Proof of experience",
};
const WITH_AN_ORIGINAL = ["translation", "certificate"];

export async function evidenceTab(view) {
  const { path, state, mayChange, change } = view;
  const [{ exhibits }, search] = await Promise.all([get(`${path}/exhibits`), searchCard(view)]);
  const places = new Map(exhibits.map(({ docId }, place) => [docId, place]));
  const docs = state.docs.toSorted((one, other) => (places.get(one.id) ?? -1) - (places.get(other.id) ?? -1));
  const movable = docs.filter(
    (doc) => doc.status === "final" && !doc.filed && !["form", ...WITH_AN_ORIGINAL].includes(doc.purpose),
  );
  const findings = findingsOn("evidence", view);
  const closeGaps = mayChange && [
    " ",
    button("Close the gaps", () => change("PUT", "/exhibits/order", { docIds: [] })),
  ];
  const general = findings.filter(({ docId }) => !docs.some(({ id }) => id === docId));
  return [
    mayChange && uploadCard(view),
    card(
      "Exhibits",
      general.map((finding) => findingLine(finding, finding.code === "gap_in_numbers" && closeGaps)),
      rows(
        docs.map((doc) => documentRow(view, doc, movable, findings)),
        "No evidence yet.",
      ),
    ),
    docs.length > 0 && search,
  ];
}

function uploadCard({ path, state }) {
  const remembered = `group ${state.id}`;
  const choices = state.groups.map(({ id, name }) => [id, name]);
  const group = select(
    { value: sessionStorage.getItem(remembered), onchange: () => sessionStorage.setItem(remembered, group.value) },
    choices,
  );

  async function add(file) {
    const { id } = await call("POST", `${path}/docs`, {
      groupId: group.value,
      title: file.name.replace(/\.\w+$/, "").slice(0, 200),
    });
    try {
      await upload("POST", `${path}/docs/${id}/file`, file);
    } catch (error) {
      await call("DELETE", `${path}/docs/${id}`);
      throw error;
    }
  }

  async function action(files) {
    const progress = tell("Uploading.");
    const failures = [];
    for (const [done, file] of files.entries()) {
      progress.update(`Uploading ${file.name} (${done + 1} of ${files.length}).`);
      await add(file).catch((error) => failures.push(`${file.name} was not added. ${error.message}`));
    }
    progress();
    if (failures.length < files.length) await refresh();
    if (failures.length) throw new Error(failures.join(" "));
    notify(`Added ${count(files.length, "document")}. Each gets its number once it is final.`);
  }

  const picker = filePicker({
    label: "Drop files here, or choose them",
    hint: "PDF, Word or pictures, of up to 25 MB each.",
    multiple: true,
    action,
  });
  return card("Add evidence", labelled("Under", group), picker);
}

function documentRow(view, doc, movable, findings) {
  const { path, state, mayChange, change } = view;
  const { id, title, file, status } = doc;
  const place = movable.indexOf(doc);

  function mover(label, step) {
    const docIds = movable
      .map((one) => one.id)
      .toSpliced(place, 1)
      .toSpliced(place + step, 0, id);
    return (
      place >= 0 &&
      movable[place + step] &&
      button(label, () => change("PUT", "/exhibits/order", { docIds }), { of: title })
    );
  }

  const setStatus = () => change("PATCH", `/docs/${id}/status`, { status: status === "final" ? "draft" : "final" });
  const finalise = button(status === "final" ? "Back to draft" : "Mark final", setStatus, {
    of: title,
    key: id,
    style: status === "final" ? "" : "primary",
  });
  const kind = doc.purpose && doc.purpose !== "evidence" && PURPOSES[doc.purpose];
  const detail = dotted(
    state.groups.find((group) => group.id === doc.groupId)?.name,
    kind,
    file?.filename ?? "no file",
  );
  const actions = el(
    ".actions",
    file && button("Download", () => download(`${path}/docs/${id}/file`, file.filename), { of: title }),
    mayChange &&
      !doc.filed && [
        mover("Move up", -1),
        mover("Move down", 1),
        button("Edit", () => edit(view, doc), { of: title }),
        finalise,
      ],
  );
  const own = findings.filter(({ docId }) => docId === id).map((finding) => findingLine(finding));
  const name = [
    doc.exhibit && [el("strong", `Exhibit ${doc.exhibit}`), " "],
    title,
    " ",
    doc.filed ? badge("Filed", "good") : status !== "final" && badge("Draft"),
  ];
  return row([name, note(detail), own], "", actions);
}

function edit({ path, state, change }, { id, title, groupId, purpose, originalId, file }) {
  const originals = state.docs.filter((one) => one.id !== id && !["form", ...WITH_AN_ORIGINAL].includes(one.purpose));
  return ask(`Edit “${title}”`, (close) => {
    const original = labelled(
      "Of the original",
      select(
        { name: "originalId", value: originalId },
        originals.map((one) => [one.id, one.title]),
      ),
    );
    const fit = () => (original.hidden = !WITH_AN_ORIGINAL.includes(kind.value));
    const kind = select({ name: "purpose", value: purpose, onchange: fit }, Object.entries(PURPOSES));
    const then = (request) => request.then(close).then(refresh);
    const action = (values) =>
      then(
        call("PATCH", `${path}/docs/${id}`, { ...values, originalId: original.hidden ? undefined : values.originalId }),
      );

    async function remove() {
      close();
      if (await confirm(`Remove “${title}”?`, "History can bring it back, with its file.", "Remove"))
        await change("DELETE", `/docs/${id}`);
    }

    const fields = form(
      { label: "Save", key: id, action },
      field("Title", { name: "title", value: title }),
      labelled(
        "Under",
        select(
          { name: "groupId", value: groupId },
          state.groups.map((group) => [group.id, group.name]),
        ),
      ),
      labelled("It is", kind),
      original,
    );
    fit();
    const replace = (chosen) => then(upload("POST", `${path}/docs/${id}/file`, chosen));
    const picker = filePicker({ label: file ? "Replace the file" : "Add its file", compact: true, action: replace });
    return [fields, el(".bar", picker, button("Remove", remove), button("Cancel", close))];
  });
}

async function searchCard({ id, path, query }) {
  const q = query.get("q") ?? "";
  const found = q && (await get(`${path}/search${queryOf({ q, limit: 50 })}`));
  const pageText = async ({ docId, page }) => el("p.page", (await get(`${path}/docs/${docId}/text?page=${page}`)).text);
  const hitRow = (hit) =>
    row([
      el("strong", `${hit.title}, page ${hit.page}`),
      el("p.sentence", hit.passage),
      folded("The whole page", () => pageText(hit)),
    ]);
  const unread = ({ title, state, problem }) =>
    note(
      `“${title}” ${state === "waiting" || state === "reading" ? "is still being read." : `was not wholly searched. ${problem ?? ""}`}`,
    );
  return card(
    "Search the exhibits",
    form(
      { label: "Search", inline: true, action: (values) => go(`cases/${id}/evidence`, values) },
      input("Words in the exhibits", { name: "q", type: "search", value: q }),
    ),
    found && [
      found.total > found.hits.length && note(`The best ${found.hits.length} of ${count(found.total, "page")}.`),
      rows(found.hits.map(hitRow), "No page has all those words."),
      found.unread.map(unread),
    ],
  );
}
