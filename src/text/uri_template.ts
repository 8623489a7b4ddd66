// RFC 6570 templates, read backwards: from a URI to the variables that spell it.

/** The variables of a template. One with `*` has a list. */
export type UriVariables = Record<string, string | string[]>;

interface Expression {
  operator: string;
  names: string[];
  isList: boolean;
}

type Part = string | Expression;

/** No longer URI matches a template. */
export const LONGEST_URI = 2048;

const URI = /^[a-z][a-z0-9+.-]*:(?:[\w\-.~:/?#@!$&'()*+,;=]|%[0-9a-f]{2})+$/i;
const EXPRESSION = /\{([+#./;?&]?)([\w,*]+)\}/g;
const LAST_QUERY = /\{\?[^}]*\}(?:\{&[^}]*\})*$/;

/** Whether the text is a URI, or a template that expands to one. */
export function isUriOrTemplate(text: string): boolean {
  return URI.test(text.replace(EXPRESSION, "x"));
}

/** The variables of a URI template. Those of the query may be left out. */
export function templateVariables(uri: string): { name: string; optional: boolean }[] {
  return [...uri.matchAll(EXPRESSION)].flatMap(([, operator, names]) =>
    names.replaceAll("*", "").split(",").map((name) => ({ name, optional: operator === "?" || operator === "&" }))
  );
}

/** The URI without its query and its fragment. */
export function withoutQuery(uri: string): string {
  return uri.split(/[?#]/, 1)[0];
}

/**
 * Prepares a template. A query or a fragment is never part of a variable of the path, so a URI with one matches only a
 * template that has a place for it. The time is that of one pass over the URI for each part of the template.
 */
export function uriMatcher(template: string): (uri: string) => UriVariables | undefined {
  const [query = ""] = LAST_QUERY.exec(template) ?? [];
  const queryNames = templateVariables(query).map(({ name }) => name);
  const parts = partsOf(template.slice(0, template.length - query.length));
  const [start] = template.split("{", 1);
  return (uri) => {
    if (uri.length > LONGEST_URI || !uri.startsWith(start)) return undefined;
    const split = query !== "" && uri.includes("?") ? uri.indexOf("?") : uri.length;
    const given = [...new URLSearchParams(uri.slice(split))];
    if (given.some(([name]) => !queryNames.includes(name))) return undefined;
    try {
      const variables = matchParts(parts, uri.slice(0, split));
      return variables && Object.fromEntries([...variables, ...given]);
    } catch {
      // A broken percent escape.
      return undefined;
    }
  };
}

function partsOf(template: string): Part[] {
  return template.split(/(\{[^}]*\})/).filter((piece) => piece !== "").map((piece) => {
    const [expression] = piece.matchAll(EXPRESSION);
    if (expression === undefined) return piece;
    const [, operator, names] = expression;
    return { operator, names: names.replaceAll("*", "").split(",").filter(Boolean), isList: /^\w+\*$/.test(names) };
  });
}

/** Finds from the end where each part can start and stop, and then chooses from the front, with no going back. */
function matchParts(parts: Part[], uri: string): [string, string | string[]][] | undefined {
  const stops: Uint8Array[] = [];
  let starts = new Uint8Array(uri.length + 1).fill(1, uri.length);
  for (let index = parts.length - 1; index >= 0; index--) {
    const [part, next] = [parts[index], parts[index + 1]];
    stops[index] = typeof part === "string"
      ? starts
      : starts.map((can, at) => +(can === 1 && mayFollow(next, uri[at])));
    starts = startsOf(part, uri, stops[index]);
  }
  if (starts[0] === 0) return undefined;

  let at = 0;
  return parts.flatMap((part, index) => {
    const from = at;
    if (typeof part === "string") {
      at += part.length;
      return [];
    }
    const next = parts[index + 1];
    // Of two variables that touch, the first takes all that it can. Any other takes as little.
    const isGreedy = typeof next === "object" && next.operator === "";
    let stop = from;
    for (let end = from; end <= uri.length; end++) {
      if (stops[index][end] === 1 && (end > from || mayBeEmpty(part, uri, from))) stop = end;
      else if (end === from) stop = -1;
      if ((stop === end && !isGreedy) || !mayHold(part, uri[end])) break;
    }
    return valuesOf(part, uri.slice(from, at = stop));
  });
}

/** Where a part can start, given where it can stop. */
function startsOf(part: Part, uri: string, stops: Uint8Array): Uint8Array<ArrayBuffer> {
  const starts = new Uint8Array(uri.length + 1);
  let reachesStop = false;
  for (let at = uri.length; at >= 0; at--) {
    if (typeof part === "string") {
      starts[at] = +(stops[at + part.length] === 1 && uri.startsWith(part, at));
      continue;
    }
    const takesText: boolean = reachesStop && mayHold(part, uri[at]);
    const isEmpty = stops[at] === 1 && mayBeEmpty(part, uri, at);
    starts[at] = +(isEmpty || (takesText && (part.operator !== "#" || uri[at] === "#")));
    reachesStop = takesText || stops[at] === 1;
  }
  return starts;
}

function mayHold({ operator }: Expression, character: string): boolean {
  if (character === "#") return operator === "#";
  if (character === "?") return operator === "#" || operator === "?";
  return character !== "/" || operator !== "";
}

/** A URI that ends in a slash has left its last variable out. */
function mayBeEmpty({ operator, names }: Expression, uri: string, at: number): boolean {
  return operator !== "" || names.length > 1 || at < uri.length || !uri.endsWith("/");
}

/** Whether a variable may stop before this character, as far as the next part goes. */
function mayFollow(next: Part | undefined, character: string | undefined): boolean {
  if (typeof next !== "object" || next.operator === "" || next.operator === "+") return true;
  return character === next.operator || (character === undefined && next.operator !== "/");
}

function valuesOf({ operator, names, isList }: Expression, whole: string): [string, string | string[]][] {
  const isNamed = [";", "?", "&"].includes(operator);
  const opening = isNamed ? /^[;?&]/.test(whole) : operator !== "" && operator !== "+" && whole.startsWith(operator);
  const text = opening ? whole.slice(1) : whole;
  if (isList && (operator === "." ? whole !== "" : isNamed && operator !== ";")) {
    return [[names[0], text.split(operator === "." ? "." : "&").map(decodeURIComponent)]];
  }
  if (isNamed) {
    return text.split(operator === ";" ? ";" : "&").flatMap((pair) => {
      const [, name, value] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
      return names.includes(name) ? [[name, decodeURIComponent(value)]] : [];
    });
  }
  const values = names.length === 1 ? [text] : text.split(operator === "." ? "." : ",");
  return names.map((name, position) => [name, decodeURIComponent(values[position] ?? "")]);
}

/** For a piece of a URL or a form. */
export function percentEncoded(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
