import { inlineValue } from "../toml_text.ts";
import type { Layout } from "./members.ts";

/** What one step of a file gains: keys at its end, and steps before it. */
export interface Addition {
  keys: object;
  before: object[];
}

/** The text with an addition made to each of its steps, in the way in which that step is written. */
export function withAdditions(text: string, layout: Layout, additions: Addition[], isJson: boolean): string {
  const lineBreak = text.includes("\r\n") ? "\r\n" : "\n";
  const pairs = (table: object): string[] =>
    Object.entries(table).map(([key, it]) =>
      isJson ? `"${key}": ${JSON.stringify(it)}` : `${key} = ${inlineValue(it)}`
    );
  const indentAt = (at: number): string => /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", at) + 1, at))![0];
  const membersOf = Map.groupBy(
    layout.members.filter(({ path, siblings }) => path[0] === "steps" && !(path.length === 2 && siblings)),
    ({ path }) => path[1],
  );

  const insertions = additions.flatMap(({ keys, before }, at): [number, string][] => {
    if (Object.keys(keys).length + before.length === 0) return [];
    const [first, ...rest] = membersOf.get(at)!;
    if (first.siblings !== undefined) {
      let brace = text.lastIndexOf("{", first.range[0]);
      while (layout.comments.some(([from, to]) => from <= brace && brace < to)) {
        brace = text.lastIndexOf("{", brace - 1);
      }
      const gap = /(^|\n)[ \t]*$/.test(text.slice(0, brace)) ? lineBreak + indentAt(brace) : " ";
      return [
        [brace, before.map((step) => `{ ${pairs(step).join(", ")} },${gap}`).join("")],
        [first.siblings.at(-1)!.range[1], pairs(keys).map((pair) => `, ${pair}`).join("")],
      ];
    }
    // What follows a header such as [steps.expect] belongs to that.
    const header = rest.findIndex(({ valueRange }) => valueRange === undefined);
    const last = (header === -1 ? rest : rest.slice(0, header)).findLast(({ siblings }) => siblings === undefined)!;
    const lineEnd = last.range[1] + /^[^\r\n]*/.exec(text.slice(last.range[1]))![0].length;
    const next = lineBreak + indentAt(last.range[0]);
    const after = lineBreak + lineBreak + indentAt(first.range[0]);
    return [
      [first.range[0], before.map((step) => ["[[steps]]", ...pairs(step)].join(next) + after).join("")],
      [lineEnd, pairs(keys).map((pair) => next + pair).join("")],
    ];
  });
  return insertions.reduceRight((result, [at, more]) => result.slice(0, at) + more + result.slice(at), text);
}
