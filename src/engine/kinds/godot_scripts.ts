// GDScript cannot replace a built-in, so the probe runs copies of the game's scripts in which these calls go to
// probes/godot/stand_ins.gd. Every line keeps its number.

/** A script's copy. */
export interface Rewritten {
  text: string;
  /** The lines that would not repeat without the copy. */
  unsteady: number[];
}

const TEXT_OR_COMMENT = /#.*|"""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'/g;
const ALONE = String.raw`(?<![\p{L}\p{N}_.$%/]|\bfunc\s+)`;
const alone = (pattern: string): RegExp => new RegExp(ALONE + pattern, "gu");

const CLOCK = "get_ticks_[mu]sec|get_unix_time_from_system|get_(?:datetime|date|time)_(?:dict|string)_from_system";
/** What is replaced, the stand-in's name if it is not in the first group, and whether a run needs it to repeat. */
const PLAIN: { pattern: RegExp; name?: string; isUnsteady?: true }[] = [
  { pattern: alone(String.raw`randomize(?=\s*\(\s*\))`), name: "randomize_all", isUnsteady: true },
  { pattern: alone(String.raw`RandomNumberGenerator\.new(?=\s*\()`), name: "new_generator", isUnsteady: true },
  { pattern: alone(String.raw`Time\.(${CLOCK})\b`), isUnsteady: true },
  { pattern: alone(String.raw`Engine\.(get_frames_per_second)\b`), isUnsteady: true },
  { pattern: alone(String.raw`OS\.(delay_[mu]sec|get_cmdline_args)\b`) },
  { pattern: alone(String.raw`Input\.(parse_input_event|(?:[gs]et_)?mouse_mode)\b`) },
  { pattern: alone(String.raw`DisplayServer\.(window_is_focused|mouse_get_position)\b`) },
  { pattern: alone(String.raw`get_tree\(\)\.quit\(`), name: "quit(get_tree(), " },
];
/** The ticks start at 0 in every run, so a game that seeds from them would play the same with any seed. */
const SEEDING = /\b(?:(?:set|rng|random|world|game|map|level)_)?seed\s*(?:\(|(?::\s*\w*\s*)?=(?!=))[^;]*$/;
const METHOD = /(?<![\p{L}\p{N}_])(?:(?:get_(?:global_|local_)?mouse_position|randomize)\((?=\s*\))|warp_mouse\()/gu;
/** A game may have methods of these names too, with other types, so the operand must look like Godot's. */
const OPERANDS: Record<string, RegExp> = {
  get_mouse_position: /viewport|window|root|^vp$/i,
  warp_mouse: /^(?:Input|DisplayServer|get_viewport\(\)|get_window\(\))$/,
};
/** The desktop sends this past the probe. A number can stand wherever the constant does, in a `match` too. */
const FOCUS_OUT = alone(String.raw`(?:\w+\.)?NOTIFICATION_APPLICATION_FOCUS_OUT\b`);
const NEVER_SENT = "99999";
const WHILE = /^[ \t]*while(?=[ \t(])(?!.*\bas\b)/gm;

/** `standIns` is the path of stand_ins.gd. Gives nothing if the script needs no copy. */
export function rewriteScript(source: string, standIns: string): Rewritten | undefined {
  const code = source.replace(TEXT_OR_COMMENT, (it) => (it[0] === "#" ? " " : '"').repeat(it.length));
  const prefix = `preload(${JSON.stringify(standIns)}).`;
  const edits: { from: number; to: number; text: string; isUnsteady?: boolean }[] = [];
  for (const { pattern, name, isUnsteady } of PLAIN) {
    for (const { 0: found, 1: own, index } of code.matchAll(pattern)) {
      const isSeed = own?.startsWith("get_ticks") && SEEDING.test(lineTo(code, index));
      const text = prefix + (isSeed ? "next_seed" : name ?? own);
      edits.push({ from: index, to: index + found.length, text, isUnsteady });
    }
  }
  for (const { 0: found, index } of code.matchAll(FOCUS_OUT)) {
    edits.push({ from: index, to: index + found.length, text: NEVER_SENT });
  }
  for (const { 0: found, index } of code.matchAll(METHOD)) {
    const [name, to] = [found.slice(0, -1), index + found.length];
    const isUnsteady = name === "randomize";
    if (code[index - 1] !== ".") {
      const isOfCanvasItem = !isUnsteady && !(name in OPERANDS) && !code.includes(`func ${name}(`);
      if (isOfCanvasItem) edits.push({ from: index, to, text: `${prefix}${name}(self` });
      continue;
    }
    const from = startOfOperand(code, index - 1);
    const operand = code.slice(from, index - 1);
    if (operand === "" || operand === "super" || OPERANDS[name]?.test(operand) === false) continue;
    if (isUnsteady && !isStatement(code, from, to)) continue;
    const space = /\w/.test(code[from - 1] ?? "") ? " " : "";
    edits.push({ from, to: from, text: `${space}${prefix}${isUnsteady ? "randomize_one" : name}(`, isUnsteady });
    edits.push({ from: index - 1, to, text: ", " });
  }
  for (const { 0: found, index } of code.matchAll(WHILE)) {
    const at = index + found.length;
    edits.push({ from: at, to: at, text: ` (${prefix}is_late and ${prefix}on_late_loop()) or` });
  }
  if (edits.length === 0) return undefined;
  edits.sort((a, b) => a.from - b.from || a.to - b.to);
  const text = edits.map((edit, at) => source.slice(edits[at - 1]?.to ?? 0, edit.from) + edit.text).join("");
  return {
    text: text + source.slice(edits.at(-1)!.to),
    unsteady: edits.filter((it) => it.isUnsteady).map((it) => source.slice(0, it.from).split("\n").length),
  };
}

/** The same for the scripts that are built into a .tscn or .tres file. */
export function rewriteScene(source: string, standIns: string): Rewritten | undefined {
  const unsteady: number[] = [];
  const text = source.replace(/(?<=^script\/source = ")(?:\\[^]|[^"\\])*/gm, (escaped: string, at: number) => {
    const copy = rewriteScript(escaped.replace(/\\(["\\])/g, "$1"), standIns);
    unsteady.push(...copy?.unsteady.map((line) => source.slice(0, at).split("\n").length + line - 1) ?? []);
    return copy?.text.replace(/["\\]/g, "\\$&") ?? escaped;
  });
  return text === source ? undefined : { text, unsteady };
}

/** Where what stands before the dot at `end` begins, as `$Map/Layer` or `maps[0].get_parent()`. */
function startOfOperand(code: string, end: number): number {
  let depth = 0;
  let at = end;
  for (; at > 0; at--) {
    const before = code[at - 1];
    if (before === ")" || before === "]") depth++;
    else if (depth > 0) depth -= before === "(" || before === "[" ? 1 : 0;
    else if (!/[\p{L}\p{N}_."]/u.test(before)) break;
    // In `not(x).y()` the word is no part of it.
    if (depth === 0 && before === "(" && /\b(?:not|and|or|in|if|elif|else|return|while)$/.test(lineTo(code, at - 1))) {
      return at - 1;
    }
  }
  // A % after an operand is a remainder.
  const nodePath = /(?:\$|(?<![\w)\]"])%)(?:[\p{L}\p{N}_%]*\/)*%?$/u.exec(lineTo(code, at));
  return at === end || code[at] === "." ? end : at - (nodePath?.[0].length ?? 0);
}

function lineTo(code: string, end: number): string {
  return code.slice(code.lastIndexOf("\n", end - 1) + 1, end);
}

function isStatement(code: string, from: number, to: number): boolean {
  return /(?:^|[:;])\s*$/.test(lineTo(code, from)) && /^\)[ \t]*(?:[;\r\n]|$)/.test(code.slice(to, to + 200));
}
