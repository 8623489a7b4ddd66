import type { Violation } from "../schema/violations.ts";
import { nearest } from "../text/suggest.ts";
import { listOf, quote } from "../text/wording.ts";
import { MANIFEST_SCHEMA } from "./schema.ts";

/** The words that other tools use for some of our keys. */
const OTHER_WORDS: Record<string, string[]> = {
  shell: ["command", "cmd", "run", "exec", "script"],
  command: ["shell", "cmd", "run", "exec", "args"],
  params: ["parameters", "arguments", "args"],
  match: ["regex", "regexp", "pattern"],
  http: ["url"],
  file: ["path"],
  minimum: ["min"],
};

/** The key that an unknown one most likely stands for. */
export function meantKey({ path, known = [] }: Violation): string | undefined {
  const key = String(path.at(-1));
  const [synonym] = Object.entries(OTHER_WORDS).find(([ours, words]) => known.includes(ours) && words.includes(key)) ??
    [];
  return synonym ?? nearest(key, known, 1)[0];
}

/** What to do about an unknown key. In TOML, one is often just under the wrong heading. */
export function unknownKeyFix(violation: Violation): string {
  const meant = meantKey(violation);
  if (meant !== undefined) return `did you mean ${quote(meant)}?`;
  const key = String(violation.path.at(-1));
  const homes = Object.entries(MANIFEST_SCHEMA.properties!)
    .filter(([, table]) => Object.hasOwn(table.properties ?? {}, key)).map(([name]) => `[${name}]`);
  return homes.length > 0 ? `remove it, or move it to ${listOf(homes, "or")}` : violation.complaint;
}
