import { ManifestError } from "./problem.ts";

const ENTRY = /^[ \t]*(?:export[ \t]+|set[ \t]+|\$env:)?([\p{L}_][\p{L}\p{N}_.-]*)[ \t]*=[ \t]*/iu;
const LINE_REST = /[ \t]*(?:#[^\n]*)?(?:\n|$)/y;
const ESCAPES: Record<string, string> = { "n": "\n", '"': '"', "\\": "\\" };

/**
 * Reads a `.env` file: a `NAME=value` on each line. Nothing in a value is expanded, since passwords hold `$`, and `#`
 * starts a comment only after a space. An error names its line and never quotes it.
 */
export function parseEnvFile(text: string, file: string): Map<string, string> {
  const variables = new Map<string, string>();
  const fault = (at: number, message: string): ManifestError =>
    new ManifestError(file, [{ line: text.slice(0, at).split("\n").length, message }]);
  for (let at = 0; at < text.length;) {
    const lineEnd = text.includes("\n", at) ? text.indexOf("\n", at) : text.length;
    const line = text.slice(at, lineEnd);
    if (/^\s*(#|$)/.test(line)) {
      at = lineEnd + 1;
      continue;
    }
    const [start, name] = ENTRY.exec(line) ?? [];
    if (start === undefined) throw fault(at, "This is not a variable: write NAME=value, or start a comment with #");
    const rest = line.slice(start.length);
    if (/^[“”‘’]/.test(rest)) throw fault(at, `${name} is in curly quotes: use straight ones (")`);
    if (!/^['"]/.test(rest)) {
      variables.set(name, line.slice(line.indexOf("=") + 1).split(/\s#/, 1)[0].trim());
      at = lineEnd + 1;
      continue;
    }
    const value = quotedValue(text, at + start.length);
    if (value === undefined) throw fault(at, `The quotes around ${name} do not close at the end of a line`);
    variables.set(name, value.text);
    at = value.end;
  }
  return variables;
}

/** Between double quotes, `\n`, `\"` and `\\` are escapes. Any other backslash stays, as a Windows path needs. */
function quotedValue(text: string, start: number): { text: string; end: number } | undefined {
  const quote = text[start];
  let value = "";
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === quote) {
      LINE_REST.lastIndex = at + 1;
      return LINE_REST.test(text) ? { text: value, end: LINE_REST.lastIndex } : undefined;
    }
    const escaped = quote === '"' && text[at] === "\\" ? ESCAPES[text[at + 1]] : undefined;
    value += escaped ?? text[at];
    if (escaped !== undefined) at++;
  }
}
