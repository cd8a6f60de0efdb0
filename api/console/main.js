import { account } from "./account.js";
import { agentLogin } from "./agents.js";
import { caseList, casePage } from "./cases.js";
import { loadAccount, me } from "./client.js";
import { documentList, documentPage } from "./documents.js";
import { el, fill, heading } from "./dom.js";
import { button } from "./forms.js";
import { timeline, trailList } from "./history.js";
import { article, library } from "./library.js";
import { linking } from "./linking.js";
import { acceptInvite, forgotPassword, resetPassword, verifyAddress } from "./mailed_links.js";
import { onRefresh, refresh } from "./navigation.js";
import { reference } from "./reference.js";
import { signIn } from "./sign_in.js";

// A page gets the parts of its address and then the query, and gives its content.
const PAGES = [
  [/^(?:link)?$/, "link", linking],
  [/^cases$/, "cases", caseList],
  [/^cases\/([\w-]+)\/?(evidence|letter|people|filing|)$/, "cases", casePage],
  [/^documents$/, "documents", documentList],
  [/^documents\/([\w-]+)$/, "documents", documentPage],
  [/^library$/, "library", library],
  [/^library\/([^/]+)$/, "library", article],
  [/^trails$/, "trails", trailList],
  [/^trails\/([\w-]+)$/, "trails", timeline],
  [/^account$/, "account", account],
  [/^agents\/([\w-]+)$/, "account", agentLogin],
  [/^verify\/([\w.~-]+)$/, "account", verifyAddress],
  [/^invites\/([\w.~-]+)$/, "account", acceptInvite],
  [/^forgot$/, "account", forgotPassword],
  [/^reset\/([\w.~-]+)$/, "account", resetPassword],
  [/^api$/, "api", reference],
  [/^/, "", () => heading("Not found", "The console has no such page.")],
];
const NEED_NO_ACCOUNT = [acceptInvite, forgotPassword, resetPassword, reference];
const FOCUSABLE = "a[href], button, input, select, textarea, summary";

const main = document.querySelector("main");
let latest = 0;
let shownPath;

async function show() {
  const turn = ++latest;
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [pattern, section, page] = PAGES.find(([pattern]) => pattern.test(path));
  for (const link of document.querySelectorAll("header nav a"))
    link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  let content;
  try {
    await loadAccount();
    const parts = [...pattern.exec(path).slice(1), new URLSearchParams(query)];
    content = await (me || NEED_NO_ACCOUNT.includes(page) ? page(...parts) : signIn());
  } catch (error) {
    content = el(".card", heading("This cannot be shown", error.message), el(".bar", button("Try again", refresh)));
  }
  if (turn !== latest) return;
  const focused = path === shownPath && main.contains(document.activeElement) && nameOf(document.activeElement);
  fill(main, content);
  document.title = `${main.querySelector("h1").textContent} · Attestary`;
  // Someone at the keyboard goes on from where they were.
  const same = [...main.querySelectorAll(FOCUSABLE)].find((control) => nameOf(control) === focused);
  (main.querySelector("[data-focus]") ?? same ?? main).focus({ preventScroll: !main.querySelector("[data-focus]") });
  if (path !== shownPath) scrollTo(0, 0);
  shownPath = path;
}

const nameOf = (control) => control.dataset.key || control.ariaLabel || control.name || control.textContent;

onRefresh(show);
addEventListener("hashchange", show);
show();
