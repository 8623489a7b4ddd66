import type { JsonSchema } from "../../schema/json_schema.ts";
import type { Path } from "../../schema/violations.ts";
import { quote } from "../../text/wording.ts";
import { commandProblems } from "../checks.ts";
import { isFreeText, schemaOf, scriptVariable, type ShellEntry } from "./command.ts";
import { guardedValues } from "./guarded_values.ts";
import { type Problem, problem } from "../../schema/problem.ts";
import { isPlaceholder, isVariable, parseTemplate } from "../../text/template.ts";

const POSIX_SHELL = /(^|[/\\])(sh|bash|dash|zsh|ksh|fish)(\.exe)?$/i;
const WINDOWS_SHELL = /(^|[/\\])(cmd|powershell|pwsh)(\.exe)?$/i;

/** Where a `shell` action would let a value run as code. */
export function shellProblems(path: Path, shell: string | string[], input: JsonSchema): Problem[] {
  return typeof shell === "string" ? scriptProblems(path, shell, input) : argvProblems(path, shell, input);
}

/** Where a value stands in code behind a wrapper or in another language. Calls are checked for what would run. */
export function shellWarnings(path: Path, entry: ShellEntry, input: JsonSchema): Problem[] {
  return guardedValues(entry, input).map(({ path: key, placeholder: { name, path: [argument] }, guard }) => {
    const risk = guard.refusesAll
      ? `has ${guard.reader} run {{${name}}} as a command, so every value is refused: list the choices in an enum, or`
      : `is code for ${guard.reader}, so a value of {{${name}}} that would act there is refused: pass it as an ` +
        "argument of its own or in env, or";
    return problem([...path, ...key], `${risk} make shell one string, and read "$${scriptVariable(argument)}" in it`);
  });
}

function scriptProblems(path: Path, script: string, input: JsonSchema): Problem[] {
  const problems = parseTemplate(script).filter((part) => typeof part !== "string").map((part) => {
    const [written, variable] = isVariable(part)
      ? [`env.${part.variable}`, part.variable]
      : [part.name, scriptVariable(part.path[0])];
    const fix = `write "$${variable}" ($env:${variable} in PowerShell), or give shell a list of arguments`;
    return problem(path, `is a script, where {{${written}}} would run as code: ${fix}`);
  });
  const names = new Map<string, string>();
  for (const name of Object.keys(input.properties ?? {})) {
    const variable = scriptVariable(name);
    const other = names.get(variable);
    if (other !== undefined) {
      problems.push(problem(path, `would get both ${quote(other)} and ${quote(name)} as ${variable}: rename one`));
    }
    names.set(variable, name);
  }
  return problems;
}

function argvProblems(path: Path, argv: string[], input: JsonSchema): Problem[] {
  const freeText = (position: number): string | undefined =>
    parseTemplate(argv[position] ?? "").filter(isPlaceholder).find((it) => isFreeText(schemaOf(it, input)))?.name;
  const problems = commandProblems(path, argv);
  const program = freeText(0);
  if (program !== undefined) {
    problems.push(problem([...path, 0], `lets {{${program}}} choose the program: list the choices in an enum`));
  }
  for (const position of scriptPositions(argv)) {
    const name = freeText(position);
    if (name === undefined) continue;
    const fix = `make shell one string, and read "$${scriptVariable(name)}" in it`;
    problems.push(problem([...path, position], `is a script, where {{${name}}} would run as code: ${fix}`));
  }
  return problems;
}

/** The words of a command line that a shell would read as its script. */
function scriptPositions(argv: string[]): number[] {
  const positions = [...argv.keys()].slice(1);
  if (WINDOWS_SHELL.test(argv[0])) {
    // These join all the words after the flag into one script.
    const flag = argv.findIndex((word) => /^(-c|-command|-f|-file|\/c|\/k)$/i.test(word));
    return flag === -1 || /^-f/i.test(argv[flag]) ? [] : positions.filter((position) => position > flag);
  }
  if (!POSIX_SHELL.test(argv[0])) return [];
  // With -c among the options, the first word after them is the script, and the rest are data.
  const first = positions.find((at) => !/^[-+]/.test(argv[at]) && !/^[-+][a-z]*o$/i.test(argv[at - 1]));
  return first !== undefined && argv.slice(1, first).some((word) => /^-[a-z]*c[a-z]*$/.test(word)) ? [first] : [];
}
