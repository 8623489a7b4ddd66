// Windows hands a program one line, not a list, and `cmd` reads that line by other rules than other programs do.
import { win32 } from "node:path";
import { LaunchError } from "../process/program.ts";

/** What `CreateProcess` needs to run a list of arguments. */
export interface CommandLine {
  application: string;
  line: string;
  /** Variables that the line relies on. */
  env?: Record<string, string>;
}

/** `cmd` has no escape for `%` between quotes, but does not read a variable's value for variables again. */
const PERCENT_VARIABLE = "GABP_PERCENT";
const LONGEST_LINE = 32_766;
const LONGEST_CMD_LINE = 8191;

/** How PowerShell is started for a script. Its default policy would refuse to run any `.ps1` file. */
export const POWERSHELL: readonly string[] = [
  "powershell",
  "-NoProfile",
  "-NonInteractive",
  "-ExecutionPolicy",
  "Bypass",
];

export function isBatchFile(path: string): boolean {
  // Windows drops dots and spaces from the end of a name.
  return /\.(bat|cmd)[. ]*$/i.test(path);
}

/** The line for a program's full path and its arguments. Throws a `LaunchError` if there can be none. */
export function commandLine([path, ...args]: readonly string[], systemRoot: string): CommandLine {
  if (args.some((word) => word.includes("\0"))) throw new LaunchError("an argument holds a NUL character");
  if (isBatchFile(path)) {
    const script = [`"${path}"`, ...args.map(batchWord)].join(" ").replaceAll("%", `%${PERCENT_VARIABLE}%`);
    return {
      application: win32.join(systemRoot, "System32", "cmd.exe"),
      line: limited(`cmd.exe /d /e:on /v:off /s /c "${script}"`, LONGEST_CMD_LINE),
      env: script.includes("%") ? { [PERCENT_VARIABLE]: "%" } : undefined,
    };
  }
  const isCmd = win32.basename(path).toLowerCase() === "cmd.exe";
  const line = [`"${path}"`, ...isCmd ? cmdWords(args) : args.map(programWord)].join(" ");
  return { application: path, line: limited(line, isCmd ? LONGEST_CMD_LINE : LONGEST_LINE) };
}

/** A word as the C runtime and `CommandLineToArgvW` read it back. */
function programWord(word: string): string {
  return /^[^\s"]+$/.test(word) ? word : quoted(word, '\\"');
}

function quoted(word: string, quote: string): string {
  // Backslashes count as escapes only in front of a quote, the closing one included.
  const escaped = word.replace(/\\+/g, (run, at) => (word[at + run.length] ?? '"') === '"' ? run + run : run);
  return `"${escaped.replaceAll('"', quote)}"`;
}

function batchWord(word: string): string {
  if (/[\r\n]/.test(word)) throw new LaunchError("an argument of a batch file cannot hold a line break");
  if (/^[\p{L}\p{N}#$*+./:?@\\_-]+$/u.test(word)) return word;
  // A doubled quote, unlike \", leaves cmd between quotes. A program that the file passes it to reads one quote.
  return quoted(word, '""');
}

/** What follows `/c` is a script, in which a backslash escapes nothing. */
function cmdWords(args: string[]): string[] {
  const flag = args.findIndex((word) => /^(\/[a-z](:\w+)?)*\/[ckr]$/i.test(word));
  const script = args.slice(flag + 1);
  const words = script.map((word) => word.includes('"') ? word : programWord(word));
  // Given one pair of quotes, cmd itself finds out whether they belong to a program's path.
  const isPlain = !script.some((word) => word.includes('"')) && words.filter((word) => word[0] === '"').length <= 1;
  if (flag === -1 || isPlain) return args.map(programWord);
  return ["/s", ...args.slice(0, flag + 1), `"${words.join(" ")}"`];
}

function limited(line: string, longest: number): string {
  if (line.length <= longest) return line;
  throw new LaunchError(`the command line has ${line.length} characters, and Windows takes ${longest}: use stdin`);
}
