import StarterKit from "@tiptap/starter-kit";

export { Editor } from "@tiptap/core";
export { default as Collaboration } from "@tiptap/extension-collaboration";

export const kits = { 3: [StarterKit.configure({ undoRedo: false })] };
export const resolve = (name) => import.meta.resolve(name);
