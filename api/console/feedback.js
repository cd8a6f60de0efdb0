// How the console tells what happened, and asks before it acts.
import { el } from "./dom.js";

const notices = document.querySelector("#notices");
let lastOutcome;

// It stays until the function that it gives is called.
export function tell(text, tone = "") {
  const notice = notices.appendChild(el(`p.notice.${tone}`, text));
  return Object.assign(() => notice.remove(), { update: (newer) => (notice.textContent = newer) });
}

export function notify(text) {
  lastOutcome?.();
  setTimeout((lastOutcome = tell(text)), 6000);
}

// A failure stays until it is dismissed, or the next action begins.
function complain(text) {
  const dialog = document.querySelector("dialog[open]");
  if (!dialog) return (lastOutcome = tell([text, " ", el("button", { onclick: () => lastOutcome() }, "Dismiss")], "failure"));
  const alert = dialog.appendChild(el("p.bad", { role: "alert" }, text));
  lastOutcome = () => alert.remove();
}

// Runs an action once at a time. Disabling its control would drop the keyboard's focus.
export async function attempt(control, action) {
  if (control.ariaDisabled) return;
  control.ariaDisabled = "true";
  lastOutcome?.();
  try {
    await action();
  } catch (error) {
    lastOutcome?.();
    complain(error.message);
  } finally {
    control.ariaDisabled = null;
  }
}

// `content` gets a function that closes the dialog with an answer. Escape answers nothing.
export function ask(title, content) {
  return new Promise((resolve) => {
    const answer = (value) => (resolve(value), dialog.close());
    const dialog = el("dialog.card", { ariaLabel: title, onclose: () => (resolve(), dialog.remove()) }, el("h2", title), content(answer));
    document.body.appendChild(dialog).showModal();
  });
}

export function confirm(title, detail, label) {
  // A double click that opened it does not also answer it.
  const choice = (style, text, action) => el(`button.${style}`, { onclick: (event) => event.detail < 2 && action() }, text);
  return ask(title, (answer) => [
    el("", detail),
    el(".bar", Object.assign(choice("", "Cancel", answer), { autofocus: true }), choice("primary", label, () => answer(true))),
  ]);
}
