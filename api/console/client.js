// The session lies in a cookie that scripts cannot read. Storage only remembers that there is one.
import { save } from "./dom.js";
import { tell } from "./feedback.js";

const SIGNED_IN = "attestary.signedIn";
const TAB_OF = "attestary.account";
const PATIENCE = 3000;
const LOST = "The server cannot be reached. What you typed is still here, so try again when you are back online.";

// The account that this tab shows. Each request names it, so the server refuses it once another tab signs in as someone else.
export let me;
let signInAgain;
let signingInAgain;
let stopWaiting;
let slowCalls = 0;
// The key of each write that got no answer. Sent again with that key, it cannot take effect twice.
const unanswered = new Map();

export const onSessionEnded = (ask) => (signInAgain = ask);

export async function loadAccount({ isNew = false } = {}) {
  if (!isNew && (me || !localStorage.getItem(SIGNED_IN))) return;
  const response = await reach("/api/auth/me");
  if (response.status === 401) return forgetAccount();
  me = await (await checked(response)).json();
  localStorage.setItem(SIGNED_IN, "yes");
  if (sessionStorage.getItem(TAB_OF) !== me.id) sessionStorage.clear();
  sessionStorage.setItem(TAB_OF, me.id);
}

export function forgetAccount() {
  me = undefined;
  localStorage.removeItem(SIGNED_IN);
}

async function reach(path, options) {
  let isSlow = false;
  const timer = setTimeout(() => {
    isSlow = true;
    if (!slowCalls++) stopWaiting = tell("Still working. The server is taking longer than usual.");
  }, PATIENCE);
  try {
    return await fetch(path, { cache: "no-cache", ...options });
  } catch {
    throw new Error(LOST);
  } finally {
    clearTimeout(timer);
    if (isSlow && !--slowCalls) stopWaiting();
  }
}

async function checked(response) {
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw refused(refusal, response.status >= 502 ? LOST : `The server answered ${response.status}.`);
}

function refused(refusal, otherwise) {
  const text = refusal.hint ?? refusal.message ?? refusal.error ?? otherwise;
  return Object.assign(new Error(text), { refusal, code: refusal.reason ?? refusal.code ?? refusal.error });
}

export async function send(method, path, body, moreHeaders = {}) {
  const isJson = body?.constructor === Object;
  const content = isJson ? JSON.stringify(body) : body;
  const headers = { accept: "application/json", ...moreHeaders };
  const request = method !== "GET" && (isJson || !body) && `${me?.id} ${method} ${path} ${content}`;
  if (isJson) headers["content-type"] = "application/json";
  if (me) headers["attestary-account"] = me.id;
  if (me && request) {
    if (!unanswered.has(request))
      unanswered.set(request, crypto.getRandomValues(new BigUint64Array(2)).join("-").padEnd(16, "0"));
    headers["idempotency-key"] = unanswered.get(request);
  }
  const response = await reach(path, { method, headers, body: content });
  if (response.status < 500) unanswered.delete(request);
  if (response.status === 401 && me && (await hasSessionEnded())) {
    signingInAgain ??= signInAgain().finally(() => (signingInAgain = undefined));
    if (await signingInAgain) return send(method, path, body, moreHeaders);
    throw new Error("Nothing was done, since you are no longer signed in here.");
  }
  return checked(response);
}

// A wrong password or code is a 401 too.
const hasSessionEnded = async () =>
  (await reach("/api/auth/me", { headers: { "attestary-account": me.id } })).status === 401;

// For the routes that need no session, and must not name this tab's account.
export async function callAsAnyone(method, path, body) {
  const options = { method, headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  return (await checked(await reach(path, options))).json();
}

export async function call(method, path, body, headers) {
  const response = await send(method, path, body, headers);
  return response.status === 204 ? null : response.json();
}

export const get = (path) => call("GET", path);
export const upload = (method, path, file) => call(method, path, file, { "x-filename": encodeURIComponent(file.name) });

export async function download(path, name, { method = "GET", body } = {}) {
  const response = await send(method, path, body, { accept: "*/*" });
  save(await response.blob(), name);
  return response;
}

export function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    form.append(name, value instanceof Blob || typeof value === "string" ? value : JSON.stringify(value));
  }
  return form;
}

// A slow operation sends a line for each step, and its result as the last.
export async function callWithProgress(path, body, onStep) {
  const response = await send("POST", path, body, { accept: "application/x-ndjson" });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  let last = {};
  try {
    while (true) {
      const { value = "\n", done } = await reader.read();
      const lines = (rest + value).split("\n");
      rest = lines.pop();
      for (const line of lines.filter(Boolean)) {
        last = JSON.parse(line);
        if (last.type === "progress") onStep(last);
      }
      if (done) break;
    }
  } catch {
    throw new Error(LOST);
  }
  if (last.error || last.type === "progress") throw refused(last, LOST);
  return last;
}
