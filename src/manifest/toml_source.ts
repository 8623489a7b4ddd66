import { parse, TomlError } from "smol-toml";
import type { AST } from "toml-eslint-parser";
import type { Path } from "../schema/violations.ts";
import { quote } from "../text/wording.ts";
import { ManifestError } from "./problem.ts";
import { KeyLines, lookalikeIn, type Source } from "./source.ts";

export function parseToml(text: string, file: string): Source {
  try {
    // The round trip turns TOML's dates into the text that JSON would hold.
    return { data: JSON.parse(JSON.stringify(parse(text))), lines: () => keyLines(text) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new ManifestError(file, [{ line: error.line, message: syntaxMessage(error, text) }]);
  }
}

function syntaxMessage(error: TomlError, text: string): string {
  const line = (text.split("\n")[error.line - 1] ?? "").trim();
  const cause = error.message.split("\n")[0].replace(/^Invalid TOML document: /, "");
  const key = /^\[*([^=\]]*)/.exec(line)![1].trim();
  if (/^\s*\{/.test(text)) return "This is JSON, not TOML: give the file the ending .json";
  if (/escape/.test(cause)) {
    return `In ${key}, a backslash between double quotes starts an escape: put a Windows path or a pattern in ` +
      `single quotes, as in 'C:\\Games\\x'`;
  }
  if (/redefine|already defined/.test(cause)) {
    return `Duplicate key ${key}: it is already set, so remove one of the two`;
  }
  const lookalike = lookalikeIn(line);
  if (lookalike !== undefined) return lookalike;
  if (line.startsWith("[") && /^[^"']*\//.test(key)) {
    return `A name with a slash needs quotes: write [${key.replace(/\.(.*)/, '."$1"')}]`;
  }
  const fix = /=\s*(True|False|TRUE|FALSE)\b/.test(line)
    ? "write true or false in lower case"
    : /^[^"']*=\s*[^"'[{\s]/.test(line)
    ? "text needs quotes around it"
    : "check its quotes, commas and brackets";
  return `Not valid TOML (${cause}) in ${quote(line, 80)}: ${fix}`;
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
