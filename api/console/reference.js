// The API's documentation, from /openapi.json.
import { callAsAnyone } from "./client.js";
import { card, count, el, fill, folded, heading, note } from "./dom.js";
import { input } from "./forms.js";
import { queryOf } from "./navigation.js";

export async function reference(query) {
  const { paths, components } = await callAsAnyone("GET", "/openapi.json");
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
  );
  const list = el("");

  function show(search) {
    // By their stems, so that "retraction" finds the field "retracted".
    const stems = search
      .toLowerCase()
      .split(/\s+/)
      .map((word) => word.replace(/(?<=\w{4})(?:ions?|ing|ed|s)$/, ""));
    const having = (text) => operations.filter((one) => stems.every((stem) => text(one).includes(stem)));
    const named = having(({ method, path, summary, tags, description }) =>
      `${method} ${path} ${summary} ${tags} ${description.split("\n")[0]}`.toLowerCase(),
    );
    const mentioned = search
      ? having((one) => (one.allWords ??= allWords(one, components.schemas))).filter((one) => !named.includes(one))
      : [];
    const entries = (own) => own.map((one) => operationEntry(one, components));
    fill(
      list,
      [...Map.groupBy(named, (one) => one.tags[0])].map(([tag, own]) => card(tag, entries(own))),
      mentioned.length > 0 && card("In the details of", entries(mentioned)),
      !named.length && !mentioned.length && el("p.soft", "No operation has all those words."),
    );
  }

  function oninput() {
    history.replaceState(null, "", `#/api${queryOf({ q: search.value })}`);
    show(search.value);
  }

  const search = input("Search", { type: "search", value: query.get("q") ?? "", oninput });
  show(search.value);
  return [
    heading("API", `${count(operations.length, "operation")}. Send a token or a key as “Authorization: Bearer …”.`),
    el(".bar", search, el("a.button", { href: "/openapi.json" }, "openapi.json")),
    list,
  ];
}

function allWords({ method, path, summary, description, parameters, requestBody, responses }, schemas) {
  const contents = [requestBody, ...Object.values(responses)].flatMap((one) => Object.values(one?.content ?? {}));
  const shapes = contents.map(({ schema = {} }) => sketch(schema, schemas));
  return [method, path, summary, description, ...parameters.map((one) => one.name), ...shapes].join(" ").toLowerCase();
}

function operationEntry(
  { method, path, summary, description, parameters, requestBody, responses },
  { schemas, headers },
) {
  const part = (title, text) => text && [note(title), el("pre", text)];
  const remarked = (line, remark) => (remark ? `${line}  // ${remark}` : line);
  const parameter = (one) =>
    remarked(`${one.name}${one.required ? "" : "?"}: ${sketch(one.schema, schemas)}`, one.description);
  const given = (where) =>
    parameters
      .filter((one) => one.in === where)
      .map(parameter)
      .join("\n");
  const bodies = (title, content = {}) =>
    Object.entries(content).map(([kind, { schema = {}, example }]) => [
      part(`${title} (${kind})`, sketch(schema, schemas)),
      example && part("For example", JSON.stringify(example, null, 2)),
    ]);

  function reply([status, one]) {
    const title =
      status === "default" ? "An error" : `${status >= "400" ? "Error" : "Reply"} ${status}: ${one.description}`;
    const sent = Object.entries(one.headers ?? {}).map(([name, header]) =>
      remarked(name, (headers[name] ?? header).description),
    );
    return [one.content ? bodies(title, one.content) : note(title), part("With the headers", sent.join("\n"))];
  }

  const body = () => [
    description.split("\n\n").map((paragraph) => el("p", paragraph)),
    part("Query", given("query")),
    part("Headers", given("header")),
    bodies("Body", requestBody?.content),
    Object.entries(responses).map(reply),
  ];
  return el(
    ".operation",
    folded([el("code", el("span.method", method), path), el("span.soft.small", ` ${summary}`)], body),
  );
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
  if (schema.type === "array")
    return `[${(schema.prefixItems ?? [schema.items ?? {}]).map((item) => inner(item)).join(", ")}]`;
  if (schema.additionalProperties) return `{[key]: ${inner(schema.additionalProperties)}}`;
  if (!schema.properties) return schema.format ?? schema.type ?? "any";
  const line = ([name, child]) =>
    `${indent}  ${name}${schema.required?.includes(name) ? "" : "?"}: ${inner(child, `${indent}  `)}\n`;
  return `{\n${Object.entries(schema.properties).map(line).join("")}${indent}}`;
}
