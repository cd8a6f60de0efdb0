// Real Yjs clients, driven by one JSON order a line. Each order gets one line in answer.
import { createInterface } from "node:readline";
import { getSchema } from "@tiptap/core";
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

const orders = {
  open(url, room, token) {
    const doc = new Y.Doc();
    const options = { params: { token }, WebSocketPolyfill: WebSocket, disableBc: true, connect: false };
    return editors.push({ doc, provider: new WebsocketProvider(url, room, doc, options) }) - 1;
  },
  connect: (editor) => editor.provider.connect(),
  disconnect: (editor) => editor.provider.disconnect(),
  close: (editor) => editor.provider.destroy(),
  type: (editor, block, offset, text) => fragmentOf(editor).get(block).get(0).insert(offset, text),
  erase: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).delete(offset, length),
  embolden: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).format(offset, length, { bold: {} }),
  // What Tiptap's setContent does to the shared fragment.
  setContent: (editor, json) => void prosemirrorJSONToYXmlFragment(schema, json, fragmentOf(editor)),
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
  console.log(JSON.stringify(orders[order](order === "open" ? first : editors[first], ...rest) ?? null));
}
process.exit();
