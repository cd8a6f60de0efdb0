import { call, download, formOf, get, me } from "./client.js";
import { badge, card, count, dotted, el, fill, heading, link, marked, note, row, rows } from "./dom.js";
import { tell } from "./feedback.js";
import { button, filePicker, form, input, labelled, select } from "./forms.js";
import { go, queryOf } from "./navigation.js";

const HITS = 20;
const AUDIENCES = [
  ["members", "Anyone with an account"],
  ["operators", "Operators only"],
  ["public", "The public"],
];
const MODES = {
  written: "Written by the AI from these sources. Check it against them.",
  quoted: "Quoted word for word.",
};

export async function library(query) {
  const size = el("span");

  // Only the count is missing if the list's rate limit is reached.
  async function recount() {
    const { total } = await get("/api/articles?limit=1").catch(() => ({}));
    size.textContent = total === undefined ? "" : ` It has ${count(total, "article")}.`;
  }

  const [search] = await Promise.all([searchCard(query), recount()]);
  return [
    heading("Library", ["Answers that cite your organisation's literature.", size]),
    askCard(),
    search,
    me.operator && importCard(recount),
  ];
}

const sourceOf = ({ authors, year, journal }) => dotted(authors, year, journal);
const articleLink = ({ id, title, page, passage }) =>
  link(
    `library/${encodeURIComponent(id)}${queryOf({ page, at: passage?.slice(0, 200) })}`,
    page ? `${title}, page ${page}` : title,
  );

// Questions are rationed, so the last answer is kept for Back and a reload.
function askCard() {
  const shown = el("");
  const last = () => JSON.parse(sessionStorage.getItem("answer"));

  function show() {
    const { answer, citations, mode } = last();
    const citation = (one) => el("li", articleLink(one), note(sourceOf(one)));
    fill(shown, el("p.page", answer), citations.length > 0 && [el("ol", citations.map(citation)), note(MODES[mode])]);
  }

  async function action({ message }) {
    sessionStorage.setItem("answer", JSON.stringify({ message, ...(await call("POST", "/api/ask", { message })) }));
    show();
  }

  if (last()) show();
  const question = input("Your question", {
    name: "message",
    required: true,
    minLength: 2,
    maxLength: 500,
    value: last()?.message ?? "",
  });
  return card(
    "Ask",
    form({ label: "Ask", action, inline: true }, question),
    Object.assign(shown, { ariaLive: "polite" }),
  );
}

async function searchCard(query) {
  const q = query.get("q") ?? "";
  const offset = Number(query.get("offset"));
  const found =
    q && (await get(`/api/articles/search${queryOf({ query: q, limit: HITS, offset })}`).catch((error) => ({ error })));
  const hitRow = (hit) =>
    row(
      [articleLink(hit), note(sourceOf(hit)), hit.passage && el("p.sentence", hit.passage)],
      "",
      hit.full_text && badge("Full text"),
    );
  return card(
    "Search",
    form(
      { label: "Search", inline: true, action: (values) => go("library", values) },
      input("Words, a “phrase”, author:name or a DOI", { name: "q", type: "search", value: q }),
    ),
    found?.error && el("p.bad", found.error.message),
    found?.results && [
      found.suggestion &&
        el("p", "Did you mean ", link(`library${queryOf({ q: found.suggestion })}`, found.suggestion), "?"),
      rows(found.results.map(hitRow), "Nothing fits."),
      found.has_more && el("p", link(`library${queryOf({ q, offset: offset + HITS })}`, "Next hits")),
    ],
  );
}

function importCard(onImported) {
  const audience = select({}, AUDIENCES);
  const outcomes = el("ul.rows");

  async function add(file) {
    const fields = /\.pdf$/i.test(file.name) ? { file, audience: audience.value } : { file };
    const outcome = await call("POST", "/api/articles/import", formOf(fields));
    const { added, updated, unchanged, refused, warnings, unused_fields: unused } = outcome;
    const remark = ({ text, line }, tone) => el(`p.${tone}.small`, line ? `Line ${line}: ${text}` : text);
    return [
      `${added} added, ${updated} updated, ${unchanged} unchanged, ${refused.length} refused.`,
      refused.map((one) => remark(one, "bad")),
      warnings.map((one) => remark(one, "warn")),
      unused.length > 0 && note(`Not used: ${unused.join(", ")}.`),
    ];
  }

  async function action(files) {
    const progress = tell("Importing.");
    for (const [done, file] of files.entries()) {
      progress.update(`Importing ${file.name} (${done + 1} of ${files.length}).`);
      outcomes.append(
        row([el("strong", file.name), " ", await add(file).catch((error) => el("span.bad", error.message))]),
      );
    }
    progress();
    await onImported();
  }

  const picker = filePicker({
    label: "Drop exports or PDFs here, or choose them",
    hint: "RIS, BibTeX, MEDLINE, EndNote, CSV and more.",
    multiple: true,
    action,
  });
  return card("Import", labelled("Who may read the PDFs", audience), picker, outcomes);
}

export async function article(encodedId, query) {
  const id = decodeURIComponent(encodedId);
  const found = await get(`/api/articles/lookup${queryOf({ id })}`);
  const { title, abstract, doi, full_text: fullText } = found;
  const page = Number(query.get("page"));
  const path = `/api/articles/${encodeURIComponent(id)}`;
  const turn = (label, to) =>
    to >= 1 && to <= fullText.page_count && el("a.button", { href: `#/library/${encodedId}?page=${to}` }, label);
  const { text, problem } = page && fullText ? await get(`${path}/pages/${page}`) : {};
  return [
    heading(title, dotted(sourceOf(found), doi && `doi:${doi}`)),
    fullText &&
      el(
        ".bar",
        button("Download PDF", () => download(`${path}/file`, `${title.slice(0, 80)}.pdf`)),
        !page && turn("Read it here", 1),
      ),
    page > 0 && fullText
      ? card(
          `Page ${page} of ${fullText.page_count}`,
          problem && el("p.warn", problem),
          withPassage(text, query.get("at")),
          el(".bar", turn("Previous page", page - 1), turn("Next page", page + 1)),
        )
      : card("Abstract", withPassage(abstract || "It has none.", query.get("at"))),
  ];
}

// Lines break differently in a passage and on its page.
function withPassage(text, passage) {
  const words = (passage ?? "").match(/[\p{L}\p{N}]+/gu) ?? [];
  const found = words.length > 0 && new RegExp(words.join("[^\\p{L}\\p{N}]+"), "u").exec(text);
  if (!found) return el("p.page", text);
  const start = [...text.slice(0, found.index)].length;
  return el("p.page", marked({ sentence: text, start, end: start + [...found[0]].length }));
}
