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
  lastOutcome = tell(text);
  setTimeout(lastOutcome, 6000);
}

// A failure stays until it is dismissed, or the next action begins.
function complain(text) {
  const dialog = document.querySelector("dialog[open]");
  if (dialog) {
    const alert = dialog.appendChild(el("p.bad", { role: "alert" }, text));
    lastOutcome = () => alert.remove();
  } else {
    lastOutcome = tell([text, " ", el("button", { onclick: () => lastOutcome() }, "Dismiss")], "failure");
  }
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
    function answer(value) {
      resolve(value);
      dialog.close();
    }

    function onclose() {
      resolve();
      dialog.remove();
    }

    const dialog = el("dialog.card", { ariaLabel: title, onclose }, el("h2", title), content(answer));
    document.body.appendChild(dialog).showModal();
  });
}

export function confirm(title, detail, label) {
  // A double click that opened it does not also answer it.
  const choice = (style, text, action) =>
    el(`button.${style}`, { onclick: (event) => event.detail < 2 && action() }, text);
  return ask(title, (answer) => [
    el("", detail),
    el(
      ".bar",
      Object.assign(choice("", "Cancel", answer), { autofocus: true }),
      choice("primary", label, () => answer(true)),
    ),
  ]);
}
