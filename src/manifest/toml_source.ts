import { parse, TomlError } from "smol-toml";
import type { AST } from "toml-eslint-parser";
import type { Path } from "../schema/violations.ts";
import { nestsDeeperThan } from "../text/json.ts";
import { ManifestError } from "./problem.ts";
import { DEEPEST, KeyLines, type Source, TOO_DEEP } from "./source.ts";
import { pasteDamage, shownLine, tooLargeNumber } from "./syntax_advice.ts";

/** What a line that does not parse looks like, and its fix. The first that fits is given. */
const FIXES: [RegExp, string][] = [
  [/^(\/\/|;|--)/, "a comment starts with #"],
  [/^[^"'=#]*\w\/\w/, 'a name with a slash needs quotes, as in [tools."world/date"]'],
  [/^"?[\w.-]+"?\s*:/, "write = between a key and its value"],
  [/=\s*(#.*)?$/, "give the key a value on the same line"],
  [/=\s*(True|False|TRUE|FALSE)\b/, "write true or false in lower case"],
  [/^[^"']*=\s*[^"'[{\s]/, "text needs quotes around it"],
];

export function parseToml(text: string, file: string): Source {
  try {
    const parsed = parse(text, { maxDepth: DEEPEST });
    if (nestsDeeperThan(parsed, DEEPEST)) throw new ManifestError(file, [{ message: TOO_DEEP }]);
    // The round trip turns TOML's dates into the text that JSON would hold.
    return { data: JSON.parse(JSON.stringify(parsed)), lines: () => keyLines(text) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new ManifestError(file, [{ line: error.line, message: syntaxMessage(error, text) }]);
  }
}

function syntaxMessage(error: TomlError, text: string): string {
  const whole = text.split("\n")[error.line - 1] ?? "";
  const line = whole.trim();
  const cause = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
  const key = /^\[+([^\]]*)\]+\s*(?:#.*)?$|^([^=]*)=/.exec(line)?.slice(1).join("").trim();
  if (/^\s*\{/.test(text)) return "This is JSON, not TOML: give the file the ending .json";
  // A path that ends in a backslash escapes its closing quote.
  if (/escape/.test(cause) || (/string/.test(cause) && /\\"[\s,\]}]*$/.test(line))) {
    return `In ${key ?? "this list"}, a backslash between double quotes starts an escape: put a Windows path or a ` +
      `pattern in single quotes, as in 'C:\\Games\\x'`;
  }
  if (/redefine|already defined/.test(cause)) {
    return `Duplicate key ${key ?? shownLine(line)}: it is already set, so remove one of the two`;
  }
  if (/nested/.test(cause)) return TOO_DEEP;
  if (/losslessly/.test(cause)) return tooLargeNumber(line);
  const fix = FIXES.find(([looks]) => looks.test(line))?.[1] ?? "check the quotes, commas and brackets up to here";
  return pasteDamage(whole) ?? `Not valid TOML (${cause}) in ${shownLine(line)}: ${fix}`;
}

// smol-toml is quick and keeps no positions, so a second parser is loaded for them when there is a problem to place.
async function keyLines(text: string): Promise<KeyLines> {
  const { parseTOML } = await import("toml-eslint-parser");
  const lines = new KeyLines();
  const visit = (node: AST.TOMLNode, path: Path): void => {
    if (node.type === "TOMLKeyValue") {
      const keys = node.key.keys.map((key) => key.type === "TOMLBare" ? key.name : key.value);
      lines.note([...path, ...keys], node.loc.start.line);
      visit(node.value, [...path, ...keys]);
    } else if (node.type === "TOMLTable") {
      lines.note(node.resolvedKey, node.loc.start.line);
      for (const child of node.body) visit(child, node.resolvedKey);
    } else if (node.type === "TOMLArray") {
      node.elements.forEach((element, position) => {
        lines.note([...path, position], element.loc.start.line);
        visit(element, [...path, position]);
      });
    } else if ("body" in node) {
      for (const child of node.body) visit(child, path);
    }
  };
  try {
    visit(parseTOML(text, { tomlVersion: "1.1" }), []);
  } catch {
    // Where the two parsers disagree, the problems still name their keys.
  }
  return lines;
}
