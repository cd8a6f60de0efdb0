// Pages are built from elements and text nodes alone, so nothing that a person wrote can become markup.

export function el(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  if (parts[0]?.constructor === Object) {
    const { data, ...properties } = parts.shift();
    Object.assign(Object.assign(element, properties).dataset, data);
  }
  return fill(element, parts);
}

export function fill(element, ...parts) {
  element.replaceChildren(...parts.flat(Infinity).filter(Boolean));
  return element;
}

export const card = (title, ...parts) => el("section.card", el("h2", title), parts);
export const heading = (title, text) => [el("h1", title), el("p.soft", text)];
export const link = (path, text) => el("a", { href: `#/${path}` }, text);
export const badge = (text, tone = "") => el(`span.badge.${tone}`, text);
export const note = (...parts) => el("p.soft.small", parts);
export const rows = (items, empty) => (items.length ? el("ul.rows", items) : empty && el("p.soft", empty));
export const row = (main, detail, ...rest) => el("li", el(".grow", main, detail && el(".soft.small", detail)), rest);
export const count = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString()} ${number === 1 ? noun : plural}`;
export const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
export const titled = (code) => code[0].toUpperCase() + code.slice(1).replaceAll("_", " ");
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

// Its content is made when it is first opened.
export function folded(summary, content) {
  const details = el("details", el("summary", summary));
  const open = async () =>
    details.append(
      el(
        "",
        await Promise.resolve()
          .then(content)
          .catch((error) => note(error.message)),
      ),
    );
  details.addEventListener("toggle", open, { once: true });
  return details;
}

// The server counts code points.
export function marked({ sentence, start, end }) {
  const letters = [...sentence];
  const part = (from, to) => letters.slice(from, to).join("");
  return [part(0, start), el("mark", part(start, end)), part(end)];
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
