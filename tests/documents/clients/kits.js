import Link from "@tiptap/extension-link";
import Table from "@tiptap/extension-table";
import TableCell from "@tiptap/extension-table-cell";
import TableHeader from "@tiptap/extension-table-header";
import TableRow from "@tiptap/extension-table-row";
import StarterKit from "@tiptap/starter-kit";

export { Editor } from "@tiptap/core";
export { default as Collaboration } from "@tiptap/extension-collaboration";

const starter = StarterKit.configure({ history: false });
export const kits = { 2: [starter], "2+": [starter, Link, Table, TableRow, TableCell, TableHeader] };
