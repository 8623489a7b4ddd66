import { createHash } from "node:crypto";
import { listOf, quote } from "../text/wording.ts";

const LONGEST_NAME = 64;
const DIGEST_LENGTH = 8;
const MOST_SEPARATORS = 5;
const PROPERTY_NAME = /^[\w.-]{1,64}$/;

/** `world/date` → `world_date`, within the `[a-zA-Z0-9_-]{1,64}` that the strictest clients allow. */
export function mcpName(name: string): string {
  const plain = name.replace(/[^\w-]/g, "_") || "_";
  return plain.length <= LONGEST_NAME ? plain : withDigest(plain, name);
}

function withDigest(plain: string, name: string): string {
  const digest = createHash("sha256").update(name).digest("hex").slice(0, DIGEST_LENGTH);
  return `${plain.slice(0, LONGEST_NAME - DIGEST_LENGTH - 1)}_${digest}`;
}

/** A warning if a client would refuse a tool's name, once it has put the server's name in front. */
export function longNameWarning(tool: string, server: string): string | undefined {
  // Claude Code's prefix is the longest, so what fits there fits Cursor's 60 for both names too.
  const full = `mcp__${server}__${mcpName(tool)}`;
  if (full.length <= LONGEST_NAME) return undefined;
  return `an MCP client calls it ${quote(full)}, which is ${full.length} characters where models take ${LONGEST_NAME}`;
}

/** The names to list for those of an object's properties that Claude's API refuses: `max hp` → `max_hp`. */
export function listedPropertyNames(names: string[]): Map<string, string> {
  const refused = names.filter((name) => !PROPERTY_NAME.test(name));
  const sharers = Map.groupBy(refused, plainPropertyName);
  return new Map([...sharers].flatMap(([plain, group]) => {
    const isFree = group.length === 1 && PROPERTY_NAME.test(plain) && !names.includes(plain);
    return group.map((name) => [name, isFree ? plain : withDigest(plain, name)] as const);
  }));
}

/** The one of `names` that was listed as `listed`, or else `listed` itself. */
export function originalPropertyName(listed: string, names: string[]): string {
  if (names.includes(listed)) return listed;
  const meant = new Set(names.filter((name) => {
    const plain = plainPropertyName(name);
    return !PROPERTY_NAME.test(name) && (plain === listed || withDigest(plain, name) === listed);
  }));
  return meant.size === 1 ? [...meant][0] : listed;
}

function plainPropertyName(name: string): string {
  return name.normalize("NFD").replace(/\p{M}/gu, "").replace(/[^\w.-]/g, "_");
}

/** The GABP names that an MCP name may stand for: `a_b_c` is `a/b_c`, `a_b/c` or `a/b/c`. */
export function gabpSpellings(name: string): string[] {
  if (name.length > LONGEST_NAME) return [];
  const [first, ...rest] = name.split("_");
  let spellings = [first];
  for (const [at, word] of rest.entries()) {
    const separators = at < MOST_SEPARATORS ? ["/", "_"] : ["_"];
    spellings = spellings.flatMap((start) => separators.map((separator) => start + separator + word));
  }
  return spellings.filter((spelling) => spelling !== name);
}

/** Tools by their MCP names. */
export class ToolNames<T extends { name: string }> {
  readonly tools: Map<string, T> = new Map();
  /** The error for each MCP name that several tools would have. None of them gets it, so none is run by mistake. */
  readonly clashes: Map<string, string> = new Map();
  /** A note for each name that had to be cut. */
  readonly shortenings: string[] = [];

  constructor(tools: Iterable<T>) {
    for (const [name, sharers] of Map.groupBy(tools, (tool) => mcpName(tool.name))) {
      const names = listOf(sharers.map((tool) => quote(tool.name)), "and");
      if (sharers.length > 1) {
        this.clashes.set(name, `The tools ${names} have the same name in MCP, ${quote(name)}: rename one of them`);
        continue;
      }
      this.tools.set(name, sharers[0]);
      if (sharers[0].name.length <= LONGEST_NAME) continue;
      this.shortenings.push(`The tool ${names} is ${quote(name)} in MCP, which allows ${LONGEST_NAME} characters`);
    }
  }
}
