import { createScanner, getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { type Path, pathText } from "../schema/violations.ts";
import { type LocatedProblem, ManifestError } from "./problem.ts";
import { DEEPEST, KeyLines, type Source, TOO_DEEP } from "./source.ts";
import { pasteDamage, shownLine, tooLargeNumber } from "./syntax_advice.ts";

/** Parses JSON, with comments and trailing commas. */
export function parseJson(text: string, file: string): Source {
  const lineAt = lineFinder(text);
  const tooDeepAt = firstTooDeep(text);
  if (tooDeepAt !== undefined) throw new ManifestError(file, [{ line: lineAt(tooDeepAt), message: TOO_DEEP }]);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || root === undefined) {
    // After the first error a parser is guessing.
    const line = lineAt(errors[0].offset);
    throw new ManifestError(file, [{ line, message: syntaxMessage(errors[0], text, text.split("\n")[line - 1]) }]);
  }

  const lines = new KeyLines();
  const problems: LocatedProblem[] = [];
  const visit = (node: Node, path: Path): void => {
    const seen = new Set<string>();
    node.children?.forEach((child, position) => {
      const [key, value] = node.type === "object" ? [child.children![0].value, child.children![1]] : [position, child];
      const line = lineAt(child.offset);
      if (seen.has(key)) {
        const first = lines.lineOf([...path, key]);
        problems.push({
          line,
          message: `Duplicate key ${pathText([...path, key])}, first on line ${first}: remove one`,
        });
      }
      if (value.type === "number" && Math.abs(value.value) > Number.MAX_SAFE_INTEGER) {
        const isInteger = /^-?\d+$/.test(text.slice(value.offset, value.offset + value.length));
        if (isInteger) problems.push({ line, message: tooLargeNumber(text.split("\n")[line - 1]) });
      }
      seen.add(key);
      lines.note([...path, key], line);
      visit(value, [...path, key]);
    });
  };
  visit(root, []);
  if (problems.length > 0) throw new ManifestError(file, problems);
  // The round trip gives ordinary objects. The parser's have no prototype.
  return { data: JSON.parse(JSON.stringify(getNodeValue(root))), lines: () => Promise.resolve(lines) };
}

/** The offset of the first bracket past the limit. The parser calls itself for each level, so this looks first. */
function firstTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === "]" || first === "}") depth = Math.max(0, depth - 1);
    if ((first === "[" || first === "{") && ++depth > DEEPEST) return scanner.getTokenOffset();
  }
}

function syntaxMessage({ error }: ParseError, text: string, line: string): string {
  const cause = printParseErrorCode(error).replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
  if (/^\s*(#|\[\w+[\].])/.test(text)) return "This is TOML, not JSON: give the file the ending .toml";
  if (line.trim() === "") return `The JSON ends too early (${cause}): check that it has its { and its }`;
  if (/escape|unicode/.test(cause)) {
    return `A backslash starts an escape in ${shownLine(line)}: double it, as in "C:\\\\Games\\\\x"`;
  }
  const fix = cause === "invalid symbol"
    ? "put keys and text in double quotes, and write other values as a number, true, false or null"
    : "check the double quotes, commas and brackets up to here";
  return pasteDamage(line) ?? `Not valid JSON (${cause}) in ${shownLine(line)}: ${fix}`;
}

/** Turns offsets into line numbers. It is asked in rising order, so it reads the text only once. */
function lineFinder(text: string): (offset: number) => number {
  let line = 1;
  let reached = 0;
  return (offset) => {
    for (; reached < offset; reached++) if (text[reached] === "\n") line++;
    return line;
  };
}
