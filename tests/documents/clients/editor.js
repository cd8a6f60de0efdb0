// Real Yjs clients, driven by one JSON order a line. Each order gets one line in answer.
import { createInterface } from "node:readline";
import { Editor, getSchema } from "@tiptap/core";
import Link from "@tiptap/extension-link";
import Table from "@tiptap/extension-table";
import TableCell from "@tiptap/extension-table-cell";
import TableHeader from "@tiptap/extension-table-header";
import TableRow from "@tiptap/extension-table-row";
import StarterKit from "@tiptap/starter-kit";
import WebSocket from "ws";
import { prosemirrorJSONToYXmlFragment, yXmlFragmentToProsemirrorJSON } from "y-prosemirror";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";

const schema = getSchema([StarterKit, Link, Table, TableRow, TableCell, TableHeader]);
const editors = [];
const warnings = [];
console.warn = (text) => warnings.push(text);

const fragmentOf = ({ doc }) => doc.getXmlFragment("default");

async function openTiptap(document) {
  const { window } = new (await import("jsdom")).JSDOM("", { pretendToBeVisual: true });
  for (const name of ["window", "document", "navigator", "Node", "KeyboardEvent", "getComputedStyle", "requestAnimationFrame"]) {
    Object.defineProperty(globalThis, name, { value: name === "window" ? window : window[name], configurable: true });
  }
  const Collaboration = (await import("@tiptap/extension-collaboration")).default.configure({ document });
  const extensions = [StarterKit.configure({ history: false }), Link, Table, TableRow, TableCell, TableHeader];
  const tiptap = new Editor({ extensions: [...extensions, Collaboration] });
  await new Promise((resolve) => tiptap.on("create", resolve));
  return tiptap;
}

const orders = {
  open(url, room, token) {
    const doc = new Y.Doc();
    const options = { params: { token }, WebSocketPolyfill: WebSocket, disableBc: true, connect: false };
    return editors.push({ doc, provider: new WebsocketProvider(url, room, doc, options) }) - 1;
  },
  connect: (editor) => editor.provider.connect(),
  disconnect: (editor) => editor.provider.disconnect(),
  close: (editor) => editor.provider.destroy(),
  isSynced: (editor) => editor.provider.synced,
  type: (editor, block, offset, text) => fragmentOf(editor).get(block).get(0).insert(offset, text),
  erase: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).delete(offset, length),
  embolden: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).format(offset, length, { bold: {} }),
  // What Tiptap's setContent does to the shared fragment.
  setContent: (editor, json) => void prosemirrorJSONToYXmlFragment(schema, json, fragmentOf(editor)),
  // A whole Tiptap editor opens on the document, and types: after some words, or in a new paragraph after them.
  async tiptap(editor, ...steps) {
    const tiptap = await openTiptap(editor.doc);
    for (const [how, words, text] of steps) {
      let end;
      tiptap.state.doc.descendants((node, at) => {
        if (node.isText && node.text.includes(words)) end = at + node.text.indexOf(words) + words.length;
      });
      tiptap.commands.setTextSelection(end);
      if (how === "enter") tiptap.commands.enter();
      for (const key of text) tiptap.view.dispatch(tiptap.state.tr.insertText(key));
    }
    tiptap.destroy();
  },
  announce: (editor, name) => editor.provider.awareness.setLocalStateField("name", name),
  look(editor) {
    const json = yXmlFragmentToProsemirrorJSON(fragmentOf(editor));
    const node = schema.nodeFromJSON(json);
    if (node.childCount) node.check();
    const names = [...editor.provider.awareness.getStates().values()].flatMap((state) => state.name ?? []);
    const text = node.textBetween(0, node.content.size, "\n");
    return { json, text, names: names.sort(), synced: editor.provider.synced, warnings };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [order, first, ...rest] = JSON.parse(line);
  console.log(JSON.stringify((await orders[order](order === "open" ? first : editors[first], ...rest)) ?? null));
}
process.exit();
