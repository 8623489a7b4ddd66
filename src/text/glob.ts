import { braceExpand } from "minimatch";
import { literalPattern } from "./pattern.ts";

// Choices multiply, and an agent may send any pattern.
const MOST_CHOICES = 1000;
/** An escaped character, a class such as `[a-c]`, or any other character. */
const TOKEN = /\\[^]|\[[!^]?\]?[^\]]{0,64}\]|[^]/g;

/**
 * Compiles a name pattern: `*` is any text, slashes included, `?` is one character, and `{a,b}` is a choice. It never
 * goes back: each piece between two stars has one length, so its first place is as good as any later one.
 */
export function globMatcher(pattern: string): (name: string) => boolean {
  const choices = braceExpand(pattern, { braceExpandMax: MOST_CHOICES }).map(piecesOf);
  return (name) => choices.some((pieces) => matches(pieces, name));
}

function piecesOf(pattern: string): RegExp[] {
  const sources = [""];
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (token !== "*") sources[sources.length - 1] += sourceOf(token);
    else if (sources.length === 1 || sources.at(-1) !== "") sources.push("");
  }
  return sources.map((source, at) =>
    new RegExp(`${at === 0 ? "^" : ""}${source}${at === sources.length - 1 ? "$" : ""}`, "g")
  );
}

function sourceOf(token: string): string {
  if (token === "?") return "[^]";
  if (token.length <= 2) return literalPattern(token.slice(token.startsWith("\\") ? -1 : 0));
  const members = token.slice(1, -1).replace(/^!/, "^").replace(/[\\\]]/g, "\\$&");
  try {
    return new RegExp(`[${members}]`).source;
  } catch {
    // A range that runs backwards holds nothing.
    return "[]";
  }
}

function matches(pieces: RegExp[], name: string): boolean {
  let at = 0;
  return pieces.every((piece) => {
    piece.lastIndex = at;
    const isFound = piece.test(name);
    at = piece.lastIndex;
    return isFound;
  });
}
