// A contract's rounds in Word. Its text is edited in a client of the documents API, not here.
import { call, download, formOf, get } from "./client.js";
import { badge, card, count, dotted, el, folded, heading, link, note, row, rows, when } from "./dom.js";
import { notify } from "./feedback.js";
import { button, filePicker, inParts, primary } from "./forms.js";
import { go, refresh } from "./navigation.js";

const DIRECTIONS = { import: "Imported", send: "Sent", receive: "Received" };
const AROUND = 80;

export async function documentList() {
  const documents = (await get("/docs")).toSorted((one, other) => other.updatedAt.localeCompare(one.updatedAt));
  const action = async (file) =>
    go(`documents/${(await call("POST", "/docs/import?mode=word", formOf({ file }))).docId}`);
  const documentRow = (one) =>
    row(link(`documents/${one.id}`, one.title), `Changed ${when(one.updatedAt)}`, badge(one.role));
  return [
    heading(
      "Documents",
      "Send a contract back and forth in Word, and see every change that comes back, tracked or not.",
    ),
    card(
      "Import a contract",
      filePicker({
        label: "Drop a Word file here, or choose it",
        hint: "Its styles, numbers and notes are kept.",
        accept: ".docx",
        action,
      }),
    ),
    card("Your documents", documents.length ? inParts(documents, documentRow) : el("p.soft", "You have none yet.")),
  ];
}

export async function documentPage(id) {
  const path = `/docs/${id}`;
  const [{ title, role }, { text }, { exchanges }, pending] = await Promise.all([
    get(path),
    get(`${path}/content`),
    get(`${path}/word`),
    pendingSuggestions(path),
  ]);
  const { comments } = await get(`${path}/comments?includeResolved=false`);
  const mayChange = ["owner", "editor"].includes(role);
  const [untracked, tracked] = [true, false].map((wanted) =>
    pending.filter((one) => Boolean(one.untracked) === wanted),
  );
  const listed = (suggestions) => inParts(suggestions, (one) => suggestionRow(one, text, mayChange));

  async function sendFile(track) {
    const name = `${title.replace(/\.docx$/i, "")}${track ? " (redline)" : ""}.docx`;
    const response = await download(`${path}/word/send`, name, { method: "POST", body: { track } });
    const warnings = Number(response.headers.get("attestary-warnings"));
    await refresh();
    if (warnings) notify(`Read the ${count(warnings, "warning")} under Rounds before you send it.`);
  }

  async function receive(file) {
    const { suggestions, clashes, comments, warnings } = await call("POST", `${path}/word/receive`, formOf({ file }));
    await refresh();
    const silent = suggestions.filter((one) => one.untracked).length;
    const more = [
      clashes.length && count(clashes.length, "clash", "clashes"),
      comments.length && count(comments.length, "comment"),
      warnings.length && count(warnings.length, "warning"),
    ];
    notify(dotted(`${count(suggestions.length, "change")} came back, ${silent} of them untracked`, ...more));
  }

  const exchangeRow = ({ direction, filename, time, warnings }) =>
    row([`${DIRECTIONS[direction]} ${filename}`, warnings.map((one) => el("p.warn.small", one))], when(time));
  return [
    el(
      ".bar",
      el(".grow", heading(title, `${count(pending.length, "change")} to decide.`)),
      el("a.button", { href: `#/trails/${id}` }, "History"),
    ),
    untracked.length > 0 &&
      card(
        ["Changed without tracking ", badge(String(untracked.length), "bad")],
        note("Word would not have shown you these."),
        listed(untracked),
      ),
    tracked.length > 0 && card("Tracked changes", listed(tracked)),
    comments.length > 0 &&
      card("Open comments", inParts([...Map.groupBy(comments, (one) => one.threadId).values()], threadRow)),
    mayChange &&
      el(
        ".columns",
        card(
          "Send",
          el("p.soft", "A redline tracks our edits and open suggestions. Internal comments stay here."),
          el(
            ".bar",
            primary("Download redline", () => sendFile(true)),
            button("Download clean copy", () => sendFile(false)),
          ),
        ),
        card(
          "Receive",
          filePicker({
            label: "Drop the returned file here, or choose it",
            hint: "Nothing changes until you accept it.",
            accept: ".docx",
            action: receive,
          }),
        ),
      ),
    card("Rounds", rows(exchanges.map(exchangeRow), "No Word file has come or gone yet.")),
    el(
      ".card",
      folded("The text as it stands", () => el("p.page", text)),
    ),
  ];
}

async function pendingSuggestions(path) {
  const all = [];
  while (true) {
    const { suggestions, pendingCount } = await get(
      `${path}/suggestions?status=pending&limit=200&offset=${all.length}`,
    );
    all.push(...suggestions);
    if (!suggestions.length || all.length >= pendingCount)
      return all.toSorted((one, other) => one.fromPos - other.fromPos);
  }
}

function threadRow(thread) {
  const [{ anchorText, internal }] = thread;
  const remark = ({ authorName, content }) => el("p", el("strong", `${authorName ?? "Our side"}: `), content);
  return row([anchorText && el("p.sentence.inset", anchorText), thread.map(remark)], "", internal && badge("Internal"));
}

function suggestionRow(
  { id, fromPos, toPos, originalText, proposedText, comment, detached, authorName },
  text,
  mayChange,
) {
  const before = detached
    ? ""
    : text
        .slice(Math.max(fromPos - AROUND, 0), fromPos)
        .split("\n")
        .at(-1);
  const after = detached ? "" : text.slice(toPos, toPos + AROUND).split("\n")[0];
  const words = el(
    "p.sentence",
    before.length === AROUND && "…",
    before,
    originalText && el("del", originalText),
    proposedText && el("ins", proposedText),
    after,
    after.length === AROUND && "…",
  );
  const of = `“${(proposedText || originalText || comment).slice(0, 40)}”`;
  const decide = (label, verb) => button(label, () => call("POST", `/suggestions/${id}/${verb}`).then(refresh), { of });
  const detail = dotted(
    authorName,
    comment,
    detached && "It cannot be applied here. To agree, make the edit in your editor.",
  );
  return row(
    words,
    detail,
    mayChange && el(".actions", !detached && decide("Accept", "accept"), decide("Reject", "reject")),
  );
}
