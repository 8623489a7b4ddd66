import { printable } from "../../text/printable.ts";

/** Markup of our own. All else that goes into `markup` is text. */
export class Html {
  constructor(readonly source: string) {}
}

type Part = Html | string | number | false | undefined | Part[];

/**
 * A template whose values stay text, between tags and inside quoted attributes. Under the name `html`, the formatter
 * would put spaces and end tags into it.
 */
export function markup(pieces: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(pieces.reduce((source, piece, at) => source + sourceOf(parts[at - 1]) + piece));
}

function sourceOf(part: Part): string {
  if (part instanceof Html) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join("");
  if (part === false || part === undefined) return "";
  return printable(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
