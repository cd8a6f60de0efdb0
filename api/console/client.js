// The session lies in a cookie that scripts cannot read. This only remembers that there is one.
import { refresh, save } from "./dom.js";

const SIGNED_IN = "attestary.signedIn";

export const isSignedIn = () => localStorage.getItem(SIGNED_IN) !== null;

export function setSignedIn(signedIn) {
  if (signedIn) localStorage.setItem(SIGNED_IN, "yes");
  else localStorage.removeItem(SIGNED_IN);
  refresh();
}

async function send(method, path, body) {
  const isJson = body && !(body instanceof FormData);
  const headers = isJson ? { "content-type": "application/json" } : {};
  const response = await fetch(path, { method, headers, body: isJson ? JSON.stringify(body) : body });
  if (response.ok) return response;
  if (response.status === 401 && isSignedIn()) setSignedIn(false);
  const refusal = await response.json().catch(() => ({}));
  throw new Error(refusal.hint ?? refusal.message ?? refusal.error ?? `The server answered ${response.status}.`);
}

export async function call(method, path, body) {
  const response = await send(method, path, body);
  return response.status === 204 ? null : response.json();
}

export const get = (path) => call("GET", path);
export const download = async (path, name) => save(await (await send("GET", path)).blob(), name);
