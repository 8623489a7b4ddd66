import { literalPattern } from "./pattern.ts";

// Hiding a shorter value, such as "1", would garble every line and hide nothing.
const SHORTEST_SECRET = 4;

/** Replaces the secrets in a text, and each line of one, also where they are escaped for a URL or for JSON. */
export function redactor(secrets: Iterable<string>): (text: string) => string {
  const hidden = [...new Set([...secrets].flatMap((secret) => [secret, ...secret.split(/\r?\n/)]))]
    .filter((secret) => secret.length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length);
  if (hidden.length === 0) return (text) => text;
  const pattern = new RegExp(hidden.map((secret) => secret.replace(/[^\w-]/gu, anySpelling)).join("|"), "g");
  return (text) => text.replace(pattern, "[hidden]");
}

// A character at a time, because the parts of a URL each escape a different set.
function anySpelling(character: string): string {
  const encoded = encodeURIComponent(character.toWellFormed());
  const inJson = JSON.stringify(character).slice(1, -1);
  const spellings = new Set([encoded, encoded.toLowerCase(), inJson, character, ...character === " " ? ["+"] : []]);
  return `(?:${[...spellings].map(literalPattern).join("|")})`;
}
