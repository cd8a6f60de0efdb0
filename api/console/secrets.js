// A secret that the server gives only once stays on screen, through a reload too, until it is dismissed.
import { el } from "./dom.js";
import { notify } from "./feedback.js";
import { button } from "./forms.js";
import { refresh } from "./navigation.js";

export const keepShowing = (name, secret) => sessionStorage.setItem(`secret ${name}`, secret);

export function shownOnce(name, advice) {
  const secret = sessionStorage.getItem(`secret ${name}`);
  if (secret === null) return null;

  function dismiss() {
    sessionStorage.removeItem(`secret ${name}`);
    return refresh();
  }

  return el(
    ".inset",
    el("p", advice),
    el("pre", secret),
    el(".bar", copyButton(secret), button("I have saved it", dismiss)),
  );
}

// The clipboard is closed to a page that is not served by HTTPS or from this machine.
export const copyButton = (text, label = "Copy") =>
  navigator.clipboard && button(label, () => navigator.clipboard.writeText(text).then(() => notify("Copied.")));
