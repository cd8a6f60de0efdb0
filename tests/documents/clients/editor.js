// Real Yjs clients, driven by one JSON order a line. Each order gets one line in answer.
import { createInterface } from "node:readline";
import { getSchema } from "@tiptap/core";
import WebSocket from "ws";
import { prosemirrorJSONToYXmlFragment, yXmlFragmentToProsemirrorJSON } from "y-prosemirror";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { kits } from "./kits.js";
import { attachTiptap, openManualsEditor, removeBlock, typeAfter } from "./tiptap.js";

const schema = getSchema(kits["2+"]);
const editors = [];
const warnings = [];
console.warn = (text) => warnings.push(text);

const fragmentOf = ({ doc }) => doc.getXmlFragment("default");

const orders = {
  open(server, room, params) {
    const doc = new Y.Doc();
    const options = { params, WebSocketPolyfill: WebSocket, disableBc: true, connect: false };
    return editors.push({ doc, provider: new WebsocketProvider(`${server}/yjs`, room, doc, options) }) - 1;
  },
  async openManuals(server, docId, token, renewed) {
    const stops = [];
    const options = { server, docId, token, renewToken: async () => renewed, onStopped: (reason) => stops.push(reason) };
    return editors.push({ stops, ...(await openManualsEditor(options)) }) - 1;
  },
  connect: (editor) => editor.provider.connect(),
  disconnect: (editor) => editor.provider.disconnect(),
  close: (editor) => (editor.tiptap?.destroy(), editor.provider.destroy()),
  isSynced: (editor) => editor.provider.synced,
  type: (editor, block, offset, text) => fragmentOf(editor).get(block).get(0).insert(offset, text),
  erase: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).delete(offset, length),
  embolden: (editor, block, offset, length) => fragmentOf(editor).get(block).get(0).format(offset, length, { bold: {} }),
  // What Tiptap's setContent does to the shared fragment.
  setContent: (editor, json) => void prosemirrorJSONToYXmlFragment(schema, json, fragmentOf(editor)),
  // A whole Tiptap editor is attached to the document.
  attach: async (editor, kit) => void (editor.tiptap = await attachTiptap(kit, editor.doc)),
  typeAfter: (editor, ...step) => typeAfter(editor.tiptap, ...step),
  removeBlock: (editor, place) => removeBlock(editor.tiptap, place),
  // A click, which changes nothing, but has the editor's plugins run.
  click: (editor) => void editor.tiptap.commands.setTextSelection(1),
  // As y-indexeddb does when a page is opened again.
  kept: (editor) => Buffer.from(Y.encodeStateAsUpdate(editor.doc)).toString("base64"),
  load: (editor, kept) => Y.applyUpdate(editor.doc, Buffer.from(kept, "base64")),
  shown: (editor) => editor.tiptap.getText({ blockSeparator: "\n" }),
  stops: (editor) => editor.stops,
  // Ends once the server has dealt with all that was sent before.
  roundTrip: ({ provider, doc }) =>
    new Promise((resolve) => {
      provider.synced = false;
      provider.once("sync", () => resolve(null));
      const known = Y.encodeStateVector(doc);
      provider.ws.send(Uint8Array.of(0, 0, known.length, ...known));
    }),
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
  console.log(JSON.stringify((await orders[order](order.startsWith("open") ? first : editors[first], ...rest)) ?? null));
}
process.exit();
