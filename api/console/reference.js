// The API's documentation, from /openapi.json.
import { get } from "./client.js";
import { card, count, el, fill, heading } from "./dom.js";

export async function reference() {
  const { paths, components } = await get("/openapi.json");
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
  );
  const list = el("");

  function show(search) {
    const words = search.toLowerCase().split(/\s+/);
    const fits = (one) => words.every((word) => `${one.method} ${one.path} ${one.summary} ${one.tags}`.toLowerCase().includes(word));
    const groups = Map.groupBy(operations.filter(fits), (one) => one.tags[0]);
    fill(list, [...groups].map(([tag, own]) => card(tag, own.map((one) => operationEntry(one, components.schemas)))));
  }

  show("");
  const search = el("input.grow", { type: "search", placeholder: "Search", ariaLabel: "Search", oninput: () => show(search.value) });
  return [
    heading("API", `${count(operations.length, "operation")}. Send a token or a key as “Authorization: Bearer …”.`),
    el(".bar", search, el("a.button", { href: "/openapi.json" }, "openapi.json")),
    list,
  ];
}

function operationEntry(operation, schemas) {
  const { method, path, summary, description, parameters, requestBody, responses } = operation;
  const part = (title, text) => text && [el("p.soft.small", title), el("pre", text)];
  const bodies = (title, content = {}) => Object.entries(content).map(([kind, { schema }]) => part(`${title} (${kind})`, sketch(schema, schemas)));
  const query = parameters.filter((one) => one.in === "query").map((one) => `${one.name}${one.required ? "" : "?"}: ${sketch(one.schema, schemas)}`);
  const [status, reply] = Object.entries(responses)[0];
  const entry = el("details.operation", el("summary", el("code", el("span.method", method), path), el("span.soft.small", ` ${summary}`)));
  const body = () => [
    description.split("\n\n").map((paragraph) => el("p", paragraph)),
    part("Query", query.join("\n")),
    bodies("Body", requestBody?.content),
    reply.content ? bodies(`Reply ${status}`, reply.content) : el("p.soft.small", `Reply ${status}`),
  ];
  entry.addEventListener("toggle", () => entry.append(el("", body())), { once: true });
  return entry;
}

// A schema, written as a TypeScript type would be.
function sketch(schema, schemas, within = [], indent = "") {
  if (schema.$ref) {
    const name = schema.$ref.split("/").pop();
    return within.includes(name) ? name : sketch(schemas[name], schemas, [...within, name], indent);
  }
  const inner = (child, deeper = indent) => sketch(child, schemas, within, deeper);
  if (schema.anyOf) return schema.anyOf.map((option) => inner(option)).join(" | ");
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.type === "array") return `[${(schema.prefixItems ?? [schema.items ?? {}]).map((item) => inner(item)).join(", ")}]`;
  if (schema.additionalProperties) return `{[key]: ${inner(schema.additionalProperties)}}`;
  if (!schema.properties) return schema.format ?? schema.type ?? "any";
  const line = ([name, child]) => `${indent}  ${name}${schema.required?.includes(name) ? "" : "?"}: ${inner(child, `${indent}  `)}\n`;
  return `{\n${Object.entries(schema.properties).map(line).join("")}${indent}}`;
}
