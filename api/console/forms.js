import { el } from "./dom.js";
import { attempt } from "./feedback.js";

// The second click of a double click may land on the button that took the first one's place.
// `of` tells it from others with that label. `key` keeps the focus on it when its label changes.
export function button(label, action, { style = "", of, key = "" } = {}) {
  const onclick = (event) => event.detail < 2 && attempt(control, action);
  const control = el(`button.${style}`, { type: "button", onclick, data: { key } }, label);
  if (of) control.ariaLabel = `${label} ${of}`;
  return control;
}

export const primary = (label, action) => button(label, action, { style: "primary" });

// What is typed, passwords and codes aside, is kept in the tab until it has been sent.
export function form({ label, action, inline = false, key = label }, ...parts) {
  const submit = el("button.primary", label);
  const draftKey = `draft ${location.hash} ${key}`;
  const element = el(inline ? "form.bar" : "form", parts, submit);
  const kept = [...element.elements].filter(
    (one) => one.name && !["password", "file", "checkbox"].includes(one.type) && one.name !== "code",
  );
  const draft = JSON.parse(sessionStorage.getItem(draftKey)) ?? {};
  for (const control of kept) control.value = draft[control.name] ?? control.value;
  const keep = () =>
    sessionStorage.setItem(draftKey, JSON.stringify(Object.fromEntries(kept.map((one) => [one.name, one.value]))));

  async function send() {
    sessionStorage.removeItem(draftKey);
    try {
      await action(Object.fromEntries(new FormData(element)));
    } catch (error) {
      keep();
      throw error;
    }
  }

  submit.onclick = (event) => event.detail < 2;
  element.oninput = keep;
  element.onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, send);
  };
  return element;
}

export const labelled = (label, control) => el("label.field", el("span", label), control);
export const field = (label, options) => labelled(label, el("input", { required: true, ...options }));
export const password = (label, name, autocomplete) =>
  field(label, { name, type: "password", minLength: 8, autocomplete });
export const input = (label, options) => el("input.grow", { ariaLabel: label, placeholder: label, ...options });
export const checkbox = (label, options) => el("label.check", el("input", { type: "checkbox", ...options }), label);

export function select({ value, ...options }, choices) {
  const control = el(
    "select",
    options,
    choices.map(([value, text]) => el("option", { value }, text)),
  );
  if (choices.some(([one]) => String(one) === String(value))) control.value = value;
  return control;
}

// A place to drop files, or to choose them. `compact` makes it look like a button.
export function filePicker({ label, hint, action, compact = false, of, ...options }) {
  function take(files) {
    if (files.length) attempt(picker, () => action(options.multiple ? files : files[0]));
    picker.value = ""; // So that the same file can be chosen again.
  }

  function hover(event, isOver) {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
  }

  const picker = el("input.unseen", { type: "file", onchange: () => take([...picker.files]), ...options });
  if (of) picker.ariaLabel = `${label} ${of}`;
  const handlers = {
    ondragover: (event) => hover(event, true),
    ondragleave: (event) => hover(event, false),
    ondrop: (event) => {
      hover(event, false);
      take([...event.dataTransfer.files]);
    },
  };
  const zone = el(
    compact ? "label.button" : "label.drop",
    handlers,
    compact ? label : el("strong", label),
    hint && el("span.soft", hint),
    picker,
  );
  return zone;
}

// A long list, drawn a part at a time.
export function inParts(items, draw, { size = 50, list = el("ul.rows") } = {}) {
  let shown = 0;

  function extend() {
    const added = items.slice(shown, shown + size).map(draw);
    shown += size;
    list.append(...added);
    more.hidden = shown >= items.length;
    more.textContent = `Show more (${items.length - shown} left)`;
    return added[0];
  }

  const more = button("", () => extend().focus());
  extend();
  return el("", list, more);
}
