// Whole Tiptap editors, in a simulated page.
import { readFileSync } from "node:fs";
import WebSocket from "ws";

let isPageMade = false;

async function makePage() {
  if (isPageMade) return;
  const { window } = new (await import("jsdom")).JSDOM("", { pretendToBeVisual: true });
  for (const name of ["window", "document", "navigator", "Node", "KeyboardEvent", "getComputedStyle", "requestAnimationFrame"]) {
    Object.defineProperty(globalThis, name, { value: name === "window" ? window : window[name], configurable: true });
  }
  globalThis.WebSocket = WebSocket;
  isPageMade = true;
}

const created = (tiptap) => new Promise((resolve) => tiptap.on("create", () => resolve(tiptap)));

// `kit` is "2" or "3" for that StarterKit alone, or "2+" with links and tables.
export async function attachTiptap(kit, document) {
  await makePage();
  const { Editor, Collaboration, kits } = await import(kit === "3" ? "./tiptap3/kits.js" : "./kits.js");
  return created(new Editor({ extensions: [...kits[kit], Collaboration.configure({ document })] }));
}

export async function openManualsEditor(options) {
  await makePage();
  const { resolve } = await import("./tiptap3/kits.js");
  const page = readFileSync(new URL("../../../docs/editors.md", import.meta.url), "utf8");
  const code = /^```js\n(.*?)^```/ms.exec(page)[1].replace(/from "(.+)"/g, (_, name) => `from "${resolve(name)}"`);
  const { openEditor } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  const { editor, provider } = openEditor({ element: document.createElement("div"), ...options });
  return { tiptap: await created(editor), provider, doc: provider.doc };
}

// Types after some words, or in a new paragraph after them.
export function typeAfter(tiptap, how, words, text) {
  let end;
  tiptap.state.doc.descendants((node, at) => {
    if (node.isText && node.text.includes(words)) end = at + node.text.indexOf(words) + words.length;
  });
  tiptap.commands.setTextSelection(end);
  if (how === "enter") tiptap.commands.enter();
  for (const key of text) tiptap.view.dispatch(tiptap.state.tr.insertText(key));
}

export function removeBlock(tiptap, place) {
  tiptap.state.doc.forEach((node, at, index) => {
    if (index === place) tiptap.view.dispatch(tiptap.state.tr.delete(at, at + node.nodeSize));
  });
}
