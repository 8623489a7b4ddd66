import type { Path } from "../../schema/violations.ts";
import { RECORDED_MARK } from "../recording/screen_rows.ts";
import type { Layout, Member, Range } from "./members.ts";

/** What to change in a file's text. */
export interface Edits {
  /** Keys to take out, with all that is under them. */
  remove: Path[];
  /** Keys, each with the text of its new value. */
  replace: [Path, string][];
}

/** The text with the edits made. All else stays as it is, and so does each comment that a person wrote. */
export function edited(text: string, { members, comments }: Layout, { remove, replace }: Edits): string {
  const removed = new Set(remove.map((path) => JSON.stringify(path)));
  const values = new Map(replace.map(([path, value]) => [JSON.stringify(path), value]));
  const goes = ({ path }: Member): boolean => path.some((_, at) => removed.has(JSON.stringify(path.slice(0, at + 1))));
  const lineBreak = text.includes("\r\n") ? "\r\n" : "\n";
  let result = "";
  let done = 0;
  let nextComment = 0;

  /** The comments that stand in a range which goes, each ended by a line break. */
  const commentsIn = ([from, to]: Range, indent: string): string => {
    let kept = "";
    for (; nextComment < comments.length && comments[nextComment][0] < to; nextComment++) {
      const comment = text.slice(...comments[nextComment]).trimEnd();
      if (comments[nextComment][0] >= from && comment !== RECORDED_MARK) kept += indent + comment + lineBreak;
    }
    return kept;
  };
  const put = ([from, to]: Range, replacement: string): void => {
    result += text.slice(done, Math.max(done, from)) + replacement;
    done = to;
  };

  for (const member of members) {
    const { range, siblings } = member;
    if (range[1] <= done) continue;
    const value = values.get(JSON.stringify(member.path));
    if (value !== undefined) put(member.valueRange!, value);
    if (!goes(member)) continue;
    const lineStart = text.lastIndexOf("\n", range[0]) + 1;
    const indent = /^[ \t]*/.exec(text.slice(lineStart, range[0]))![0];
    if (siblings === undefined) {
      // The empty line before a step goes with it.
      const gap = member.path.length === 2
        ? /(?<=\n)\r?\n$/.exec(text.slice(Math.max(0, lineStart - 3), lineStart))
        : null;
      const lines: Range = [lineStart - (gap?.[0].length ?? 0), text.indexOf("\n", range[1]) + 1 || text.length];
      put(lines, commentsIn(lines, indent));
      continue;
    }
    // Its comma goes with it: the one that follows, or the one before if nothing that follows stays.
    const at = siblings.indexOf(member);
    const staysLater = siblings.slice(at + 1).some((later) => !goes(later));
    const span: Range = staysLater
      ? [range[0], siblings[at + 1].range[0]]
      : [siblings[at - 1]?.range[1] ?? range[0], range[1] + (at === 0 ? commaAfter(text, siblings.at(-1)!, range) : 0)];
    const kept = commentsIn(span, staysLater ? "" : " ");
    put(span, kept && kept + indent);
  }
  return result + text.slice(done);
}

/** Where the first member goes and none stays: how far past it the last one ends, with a comma that trails it. */
function commaAfter(text: string, last: Member, first: Range): number {
  return last.range[1] - first[1] + (/^\s*,/.exec(text.slice(last.range[1], last.range[1] + 100))?.[0].length ?? 0);
}
