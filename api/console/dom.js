// Pages are built from elements and text nodes alone, so nothing that a person wrote can become markup.

export function el(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  if (parts[0]?.constructor === Object) Object.assign(element, parts.shift());
  return fill(element, parts);
}

export function fill(element, ...parts) {
  element.replaceChildren(...parts.flat(Infinity).filter((part) => part || part === 0));
  return element;
}

let noticeTimer;

export function notify(text, failed = false) {
  const notice = Object.assign(document.querySelector("#notice"), { textContent: text, hidden: false });
  notice.classList.toggle("failure", failed);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), failed ? 15000 : 5000);
}

// Runs an action with its control disabled, and tells why it failed.
export async function attempt(control, action) {
  control.disabled = true;
  try {
    await action();
  } catch (error) {
    notify(error.message, true);
  } finally {
    control.disabled = false;
  }
}

export function button(label, action, style = "") {
  const control = el(`button.${style}`, { type: "button", onclick: () => attempt(control, action) }, label);
  return control;
}

export function form(selector, label, action, ...parts) {
  const submit = el("button.primary", label);
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, () => action(Object.fromEntries(new FormData(event.target))));
  };
  return el(`form${selector}`, { onsubmit }, parts, submit);
}

export const field = (label, options) => el("label.field", label, el("input", { required: true, ...options }));
export const select = (options, choices) =>
  el("select", options, choices.map(([value, text]) => el("option", { value }, text)));
export const card = (title, ...parts) => el("section.card", el("h2", title), parts);
export const heading = (title, text) => [el("h1", title), el("p.soft", text)];
export const badge = (text, tone = "") => el(`span.badge.${tone}`, text);
export const rows = (items, empty) => (items.length ? el("ul.rows", items) : el("p.soft", empty));
export const row = (main, detail, ...rest) => el("li", el(".grow", main, detail && el(".soft.small", detail)), rest);
export const count = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;
export const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
export const refresh = () => dispatchEvent(new HashChangeEvent("hashchange"));

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
