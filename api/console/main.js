import { account, agentLogin, signIn } from "./account.js";
import { caseList, casePage } from "./cases.js";
import { isSignedIn } from "./client.js";
import { el, fill, heading } from "./dom.js";
import { linking } from "./linking.js";
import { reference } from "./reference.js";
import { timeline, trailList } from "./trails.js";

const PAGES = [
  [/^(?:link)?$/, "link", linking],
  [/^cases$/, "cases", caseList],
  [/^cases\/([\w-]+)$/, "cases", casePage],
  [/^trails$/, "trails", trailList],
  [/^trails\/([\w-]+)$/, "trails", timeline],
  [/^account$/, "account", account],
  [/^agents\/([\w-]+)$/, "account", agentLogin],
  [/^api$/, "api", reference],
  [/^/, "", () => heading("Not found", "The console has no such page.")],
];

let latest = 0;
let shownPath;

async function show() {
  const turn = ++latest;
  const path = location.hash.replace(/^#\/?/, "");
  const [pattern, section, page] = PAGES.find(([pattern]) => pattern.test(path));
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  let content;
  try {
    content = await (isSignedIn() || page === reference ? page(pattern.exec(path)[1]) : signIn());
  } catch (error) {
    content = el(".card", heading("This cannot be shown", error.message));
  }
  if (turn !== latest) return;
  const main = fill(document.querySelector("main"), content);
  document.title = `${main.querySelector("h1").textContent} · Attestary`;
  main.focus({ preventScroll: true });
  if (path !== shownPath) scrollTo(0, 0);
  shownPath = path;
}

addEventListener("hashchange", show);
show();
