import { stripVTControlCharacters } from "node:util";

const NARROWEST_TEXT = 30;

/** The terminal's width, or `Infinity` where the stream is no terminal. */
export function terminalWidth(stream: { isTerminal(): boolean } = Deno.stdout): number {
  try {
    return (stream.isTerminal() && Deno.consoleSize().columns) || Infinity;
  } catch {
    return Infinity;
  }
}

/** Aligns rows, whose cells may be styled. The last column may have several lines, and wraps to fit the terminal. */
export function columns(rows: string[][]): string {
  const width = terminalWidth();
  const widths = rows[0]?.slice(0, -1).map((_, at) => Math.max(...rows.map((row) => lengthOf(row[at])))) ?? [];
  return rows.map((row) => {
    const left = "  " + widths.map((each, at) => row[at] + " ".repeat(each - lengthOf(row[at]) + 2)).join("");
    const margin = lengthOf(left);
    const lines = wrap(row.at(-1)!, Math.max(NARROWEST_TEXT, width - margin));
    return (left + lines.replaceAll("\n", `\n${" ".repeat(margin)}`)).trimEnd();
  }).join("\n");
}

/** Breaks each line that is longer than `width` between its words. */
export function wrap(text: string, width = terminalWidth()): string {
  return text.split("\n").flatMap((line) => {
    const [first, ...words] = line.split(" ");
    const lines = [first];
    for (const word of words) {
      if (width !== Infinity && lengthOf(`${lines.at(-1)} ${word}`) > width) lines.push(word);
      else lines[lines.length - 1] += ` ${word}`;
    }
    return lines;
  }).join("\n");
}

/** The parts that there are, with an empty line between them. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

function lengthOf(text: string): number {
  return stripVTControlCharacters(text).length;
}
