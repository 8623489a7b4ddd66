// A value that stands inside code is let through only if, in that place, it can be nothing but data.
import { type Interpreter, interpretersIn, programPositions } from "./interpreters.ts";
import { shellPlace } from "./shell_words.ts";

/** Stands for a value in a command line that is looked at. No real argument can hold it. */
export const VALUE = "\0";

/** What is asked of a value in one place. */
export interface Guard {
  /** The program that would read the value. */
  reader: string;
  /** The value would be a command or a program, so none is safe. */
  refusesAll?: boolean;
  /** Each finds what a value must not hold. */
  forbidden: RegExp[];
  /** No string is open, so any word would be code. */
  onlyNumbers?: boolean;
}

type Demands = Omit<Guard, "reader">;

const CONTROL = /[\p{Cc}\u2028\u2029]/u;
const SHELL_SYNTAX = /["#$&'()*;<>?[\\\]^`{|}~]/;
const IN_QUOTES: Record<string, RegExp> = { "'": /['\\]/, '"': /["$`\\]/ };
const STRING_SYNTAX = /["#$%&'()*;<>@[\\\]^`{|}~]/;
// PowerShell takes typographic quotes and dashes for the plain ones.
const POWERSHELL_SYNTAX = /["#$%&'(),;<>@[\]^`{|}\u2013-\u2015\u2018-\u201e]|\\$/;
const OPTION = /(?<=^|\s)-(?![\d\s]|$)/;
const NOT_ONE_WORD = /\s|^$/;
const RUNS_STRINGS = /system|exec|popen|spawn|subprocess|eval|Function|shell|\bqx|%x|\bload/i;
/** Inside `/…/` or `s/…/…/`, as in sed, awk, Perl and Ruby. */
const OPEN_PATTERN = /(?:^|[;{(~!,\d\n]|\bif|\bunless)\s*(?:s([^\w\s])(?:(?!\1).)*(?:\1(?:(?!\1).)*)?|(\/)[^/]*)$/;
/** A flag that shares its word with the code. */
const FLAG_IN_FRONT = /^(--[\w-]+=|(-o)?\w+Command[= ]|-[a-z]|(\/[a-z](:\w+)?)*\/[ckr])/i;
const NOTHING: Demands = { refusesAll: true, forbidden: [] };

/** cmd reads a line again after it has put a batch file's argument or a variable in, so no quoting holds. */
export const CMD_GUARD: Guard = { reader: "cmd", forbidden: [CONTROL, /[&|<>^%!"()]|\\$/] };

/** The guard for a value that follows `before` in the word at `position`. Values in `words` are written as `VALUE`. */
export function guardInArgument(words: readonly string[], position: number, before: string): Guard | undefined {
  const guards = interpretersIn(words).flatMap((interpreter) =>
    interpreter.code.filter((piece) => piece.includes(position)).map((piece) => {
      const code = (parts: string[]): string => parts.join(" ").replace(FLAG_IN_FRONT, "");
      const start = code([...piece.filter((at) => at < position).map((at) => words[at]), before]);
      return guardInCode(interpreter, start, code(piece.map((at) => words[at])));
    })
  );
  const programs = programPositions(words);
  if (guards.length === 0 && programs.includes(position)) {
    guards.push({ ...NOTHING, reader: words[programs.at(-2) ?? 0] });
  }
  return combined(guards);
}

/** The guard for a value that follows `before` in the program's input, `whole`. */
export function guardInInput(words: readonly string[], before: string, whole: string): Guard | undefined {
  const guards = interpretersIn(words).filter((it) => it.readsInput).map((it) => guardInCode(it, before, whole));
  // xargs -I puts each line of its input into the words that follow.
  const flag = words.findIndex((word, at) =>
    /^(-[Ii]|--replace)/.test(word) && /xargs/.test(words.slice(0, at).join())
  );
  const mark = flag === -1 ? undefined : words[flag].replace(/^(-[Ii]|--replace=?)/, "") ||
    (words[flag] === "-I" ? words[flag + 1] : "{}");
  const filled = words.map((word, at) => mark && at > flag ? word.replaceAll(mark, VALUE) : word);
  for (const [position, word] of mark ? filled.entries() : []) {
    for (const { index } of word.matchAll(new RegExp(VALUE, "g"))) {
      const guard = guardInArgument(filled, position, word.slice(0, index));
      // xargs has quotes of its own.
      if (guard !== undefined) guards.push({ ...guard, forbidden: [...guard.forbidden, /["'\\]/] });
    }
  }
  return combined(guards);
}

/** Why a value cannot stand in a guarded place, to follow its name. */
export function complaintOf({ reader, refusesAll, onlyNumbers, forbidden }: Guard, text: string): string | undefined {
  if (refusesAll) return `cannot be passed: ${reader} would run it as a command`;
  if (onlyNumbers && !/^(-?\d+(\.\d+)?|true|false)$/.test(text)) {
    return `must be a number: ${reader} would run it as code`;
  }
  const found = forbidden.map((pattern) => pattern.exec(text)?.[0]).find((it) => it !== undefined);
  if (found === undefined) return undefined;
  const fault = found === ""
    ? "be empty"
    : found === "-"
    ? `hold a word that starts with "-"`
    : CONTROL.test(found)
    ? "hold a line break or another control character"
    : found === " "
    ? "hold a space"
    : `hold the character ${found}`;
  return `must not ${fault}: ${reader} would act on it`;
}

function guardInCode({ name, language }: Interpreter, before: string, whole: string): Guard {
  return { ...DEMANDS[language](before, whole, name), reader: name };
}

const DEMANDS: Record<Interpreter["language"], (before: string, whole: string, name: string) => Demands> = {
  sh: inShellScript,
  cmd: (before) => /(^|[&|(\n]|\b(call|do|else)\s|\bstart\s.*)[\s@]*("[^"]*|\S*)$/i.test(before) ? NOTHING : CMD_GUARD,
  powershell(before, whole): Demands {
    const isCommand = /(^|[;{(|=\n])\s*[^\s'"]*$|(&|(^|[\s;])\.|\bStart-Process)\s*(['"][^'"]*|\S*)$/i;
    if (isCommand.test(before) || /\b(iex|Invoke-Expression)\b/i.test(whole)) return NOTHING;
    return { forbidden: [CONTROL, POWERSHELL_SYNTAX, ...openString(before) === undefined ? [OPTION] : []] };
  },
  keys: () => ({ forbidden: [CONTROL, SHELL_SYNTAX] }),
  other(before, whole, name): Demands {
    const start = openString(before);
    const delimiter = OPEN_PATTERN.exec(before)?.slice(1).join("");
    if (delimiter !== undefined) return { forbidden: [CONTROL, STRING_SYNTAX, new RegExp(`[\\${delimiter}]`)] };
    if (start === undefined || /\$?\{[^}]*$/.test(before.slice(start))) return { onlyNumbers: true, forbidden: [] };
    // The string may be on its way to a shell, or to `eval`.
    const isCommand = before[start - 1] === "`" && /perl|ruby|php|julia/.test(name);
    const inner = isCommand || RUNS_STRINGS.test(whole) ? inShellScript(before.slice(start), "") : undefined;
    const isEvaluated = /\b(eval|exec|Function|load\w*)\s*\(?\s*\w?.$/.test(before.slice(0, start)) &&
      !/child_process/.test(whole) && openString(before.slice(start)) === undefined;
    return { ...inner, onlyNumbers: isEvaluated, forbidden: [CONTROL, STRING_SYNTAX, ...inner?.forbidden ?? []] };
  },
};

function inShellScript(before: string, whole: string): Demands {
  const { words, quote, isUncertain } = shellPlace(before);
  const last = words.length - 1;
  const command = words.with(last, words[last] + VALUE);
  const isPipedIntoCode = whole.slice(before.length).split(/(?<!\|)\|(?!\|)/).slice(1)
    .some((rest) => interpretersIn(shellPlace(rest.split(/[;&\n]/)[0].trim()).words).some((it) => it.readsInput));
  // A value after `$` would name a variable.
  if (isPipedIntoCode || (quote !== "'" && /\$\{?\w*$/.test(before))) return NOTHING;
  // The command may be an interpreter in its turn.
  const inner = guardInArgument(command, last, words[last]);
  const forbidden = [CONTROL, quote === undefined || isUncertain ? SHELL_SYNTAX : IN_QUOTES[quote]];
  if (quote === undefined) forbidden.push(OPTION);
  // Until the program has been named, a word more or less makes another word the program.
  const isUndecided = programPositions(command).at(-1)! >= last || interpretersIn(command).length > 0;
  if (quote === undefined && isUndecided && inner === undefined) forbidden.push(NOT_ONE_WORD);
  return { ...inner, forbidden: [...forbidden, ...inner?.forbidden ?? []] };
}

/** Where the text of the string starts in which some code ends, if it ends in one. */
function openString(code: string): number | undefined {
  let open: number | undefined;
  for (let at = 0; at < code.length; at++) {
    if (code[at] === "\\") at++;
    else if (open === undefined && "'\"`".includes(code[at])) open = at;
    else if (open !== undefined && code[at] === code[open]) open = undefined;
  }
  return open === undefined ? undefined : open + 1;
}

function combined(guards: Guard[]): Guard | undefined {
  return guards.length === 0 ? undefined : {
    reader: guards.at(-1)!.reader,
    refusesAll: guards.some((guard) => guard.refusesAll),
    onlyNumbers: guards.some((guard) => guard.onlyNumbers),
    forbidden: guards.flatMap((guard) => guard.forbidden),
  };
}
