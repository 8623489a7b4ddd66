// Which words of a command line a program reads as code, and which word names the program behind its wrappers.

/** How code is read. `keys` are typed into a terminal, where a shell or a game may be listening. */
export type Language = "sh" | "cmd" | "powershell" | "keys" | "other";

/** A program in a command line that reads code. */
export interface Interpreter {
  name: string;
  position: number;
  language: Language;
  /** Each piece of code, as the positions of the words that are joined to make it. */
  code: number[][];
  /** Whether its input is code. */
  readsInput: boolean;
}

/** Finds the code among a program's arguments. `undefined` says that it comes from the input. */
type CodeFinder = (args: string[]) => number[][] | undefined;

interface Kind {
  names: RegExp;
  language: Language;
  find: CodeFinder;
  /** Its name is a common word, so it counts only where a program is known to stand. */
  isCommonWord?: boolean;
}

const NEVER = /$^/;

const KINDS: Kind[] = [
  { names: /^(r?ba|da|z|[mo]?k|a|ya|po|hu|fi|t?c)?sh$/, language: "sh", find: shellScript },
  { names: /^(su|runuser|flock|sg|script|npx|npm)$/, language: "sh", find: flagged(/^-[a-z]*c|^--(\S*command|call)/) },
  { names: /^(nix-shell|vagrant|gcloud)$/, language: "sh", find: flagged(/^-c|^--(run|command)/) },
  { names: /^env$/, language: "sh", find: flagged(/^-[iv]*S|^--split-string/, { stopsAtOperand: true }) },
  { names: /^(ssh|autossh|plink|rsh)$/, language: "sh", find: remoteCommand },
  { names: /^(watch|parallel|eval)$/, language: "sh", find: joined(/^-[nj]$/), isCommonWord: true },
  { names: /^sudo$/, language: "sh", find: onlyWith(/^-[A-Za-z]*[is]$|^--(login|shell)$/, joined(/^-[a-zA-Z]*[ug]$/)) },
  { names: /^wsl$/, language: "sh", find: wslCommand },
  { names: /^adb$/, language: "sh", find: after(/^(shell|exec-out)$/) },
  { names: /^tmux$/, language: "sh", find: tmuxCommand },
  { names: /^(tmux|screen)$/, language: "keys", find: after(/^(send|send-keys|stuff|eval)$/) },
  { names: /^cmd$/, language: "cmd", find: cmdScript },
  { names: /^powershell$/, language: "powershell", find: (args) => powerShellScript(args, true) },
  { names: /^pwsh$/, language: "powershell", find: (args) => powerShellScript(args, false) },
  { names: /^(pythonw?|pypy|py)$/, language: "other", find: inline(/^-[bBdEiIOPqsSuvx]*c/, /^-[WX]$/, /^-m/) },
  {
    names: /^(node|nodejs|bun|tsx)$/,
    language: "other",
    find: inline(/^-(pe|[ep])|^--(eval|print)/, /^(-r|--require|--import|--input-type)$/),
  },
  { names: /^deno$/, language: "other", find: (args) => args[0] === "eval" ? firstOperand(args, NEVER, 1) : [] },
  { names: /^(perl|ruby)$/, language: "other", find: inline(/^-[\dalnpswWtT]*[eE]/, /^-[Ir]$/) },
  { names: /^php$/, language: "other", find: inline(/^-[rBRE]/, /^-[dc]$/) },
  { names: /^(lua|luajit|rscript|julia|osascript|groovy)$/, language: "other", find: inline(/^-[eE]|^--eval/, /^-l$/) },
  { names: /^(expect|gdb)$/, language: "other", find: flagged(/^-(c|i?ex)$|^--eval-command/) },
  { names: /^[gmn]?awk$/, language: "other", find: programText(/^-[Fv]$/) },
  { names: /^g?sed$/, language: "other", find: programText(/^-l$/) },
  { names: /^psql$/, language: "other", find: orInput(flagged(/^-[AtqX]*c|^--command/)) },
  { names: /^(mysql|mariadb|mongosh)$/, language: "other", find: orInput(flagged(/^-[BNs]*e|^--(execute|eval)/)) },
  { names: /^(sqlite|duckdb)$/, language: "other", find: orInput(afterDatabase) },
];

/** Programs that run another one: their options that take a value, and how many operands come before that one. */
const WRAPPERS: [names: RegExp, valued: RegExp, operands: number][] = [
  [/^(sudo|doas|pkexec)$/, /^-[A-Za-z]*[ugChprtTUD]$|^--(user|group)$/, 0],
  [/^(env|nohup|setsid|time|busybox|exec|command|builtin|wine)$/, /^-[uCa]$/, 0],
  [/^(nice|ionice|stdbuf)$/, /^-[ncioe]$/, 0],
  [/^xargs$/, /^-[IanPLdEs]$/, 0],
  [/^(timeout|flock|chroot|taskset|chrt|gosu|su-exec)$/, /^-[skwE]$|^--(signal|kill-after)$/, 1],
  [/^(docker|podman|nerdctl|kubectl|docker-compose)$/, /^-[euwcnfp]$|^--(env|user|workdir|container|namespace)$/, 2],
  // Words of the shell itself, after which a command starts.
  [/^(if|then|elif|else|while|until|do|!|\{)$/, NEVER, 0],
];

/** Every interpreter in a command line, wherever it stands, since any program may be a wrapper. */
export function interpretersIn(words: readonly string[]): Interpreter[] {
  const programs = programPositions(words);
  return words.flatMap((word, position) => {
    const name = programName(word);
    const kinds = KINDS.filter((kind) => kind.names.test(name) && (!kind.isCommonWord || programs.includes(position)));
    return kinds.map(({ language, find }) => {
      const found = find(words.slice(position + 1));
      const code = (found ?? []).map((piece) => piece.map((at) => at + position + 1));
      return { name, position, language, code, readsInput: found === undefined };
    });
  });
}

/** The positions of the words that name a program: the first, and each that a known wrapper runs. */
export function programPositions(words: readonly string[]): number[] {
  const positions: number[] = [];
  for (let at = 0; at < words.length;) {
    while (/^\w+=/.test(words[at] ?? "")) at++;
    positions.push(at);
    const [, valued, operands] = WRAPPERS.find(([names]) => names.test(programName(words[at] ?? ""))) ?? [];
    if (valued === undefined) break;
    const rest = words.slice(at + 1);
    const found = operandsOf(rest, valued).filter((it) => operands !== 2 || !/^(compose|container)$/.test(rest[it]));
    if (operands === 2 && found.length > 0 && rest[found[0]] !== "exec") break;
    at += 1 + (found[operands!] ?? rest.length);
    if (at === words.length) positions.push(at);
  }
  return positions;
}

/** `C:\Python\Python3.12.exe` is `python`. */
function programName(word: string): string {
  return word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1).toLowerCase()
    .replace(/\.exe$/, "").replace(/(?<=[a-z])-?[\d.]{1,8}$/, "");
}

function operandsOf(args: readonly string[], valued: RegExp): number[] {
  return [...args.keys()].filter((at) => !/^-./.test(args[at]) && !(at > 0 && valued.test(args[at - 1])));
}

function from(start: number | undefined, args: string[]): number[][] {
  return start === undefined || start >= args.length ? [] : [[...args.keys()].slice(start)];
}

function firstOperand(args: string[], valued: RegExp, skipped = 0): number[][] {
  return operandsOf(args, valued).slice(skipped, skipped + 1).map((at) => [at]);
}

/** Code that is the value of a flag, in the same word or the next. */
function flagged(flag: RegExp, { stopsAtOperand = false, valued = NEVER, last = NEVER } = {}): CodeFinder {
  return (args) => {
    const code: number[][] = [];
    for (let at = 0; at < args.length && !last.test(args[at]); at++) {
      const match = flag.exec(args[at]);
      if (match !== null) code.push([match[0] === args[at] ? ++at : at]);
      else if (valued.test(args[at])) at++;
      else if (stopsAtOperand && !args[at].startsWith("-")) break;
    }
    return code;
  };
}

/** A language's own program: code follows a flag, or is in a file, or else comes from the input. */
function inline(flag: RegExp, valued: RegExp, last = NEVER): CodeFinder {
  return (args) => {
    const code = flagged(flag, { stopsAtOperand: true, valued, last })(args)!;
    const file = args[operandsOf(args, valued)[0]] ?? "-";
    return code.length === 0 && file === "-" && !args.some((word) => last.test(word)) ? undefined : code;
  };
}

function orInput(find: CodeFinder): CodeFinder {
  return (args) => find(args)!.length > 0 ? find(args) : undefined;
}

function onlyWith(flag: RegExp, find: CodeFinder): CodeFinder {
  return (args) => args.slice(0, find(args)![0]?.[0]).some((word) => flag.test(word)) ? orInput(find)(args) : [];
}

function joined(valued: RegExp): CodeFinder {
  return (args) => from(operandsOf(args, valued)[0], args);
}

function after(command: RegExp): CodeFinder {
  return (args) => {
    const at = args.findIndex((word) => command.test(word));
    return at === -1 ? [] : from(at + 1, args);
  };
}

function programText(valued: RegExp): CodeFinder {
  return (args) => {
    const code = flagged(/^-[nEr]*e|^--(expression|source)/)(args)!;
    return code.length > 0 || args.some((word) => /^-f|^--file/.test(word)) ? code : firstOperand(args, valued);
  };
}

function afterDatabase(args: string[]): number[][] {
  const statements = operandsOf(args, /^--?(cmd|separator|init|newline|nullvalue)$/).slice(1).map((at) => [at]);
  return [...flagged(/^--?cmd$/)(args)!, ...statements];
}

/** With -c among the options, the first word after them is the script, and the rest are data. */
function shellScript(args: string[]): number[][] | undefined {
  const first = operandsOf(args, /^[-+][a-z]*o$|^--(rcfile|init-file)$/i).find((at) => !/^(\+|-$)/.test(args[at]));
  const options = args.slice(0, first);
  if (options.some((word) => word.startsWith("--command="))) return flagged(/^--command/)(options);
  if (first === undefined || options.some((word) => /^-[a-bd-z]*s[a-bd-z]*$/.test(word))) return undefined;
  return options.some((word) => /^-[a-z]*c[a-z]*$|^--command$/i.test(word)) ? [[first]] : [];
}

/** ssh joins the words after the host, and hands them to the shell over there. */
function remoteCommand(args: string[]): number[][] | undefined {
  const [, command] = operandsOf(args, /^-[46AaCfGgKkMNnqsTtVvXxYy]*[BbcDEeFIiJLlmOoPpQRSWw]$|^-pw$/);
  const options = flagged(/^-o/)(args.slice(0, command))!.filter(([at]) =>
    !/^(-o)?\w+(?<!command)[= ]/i.test(args[at])
  );
  return command === undefined && options.length === 0 ? undefined : [...options, ...from(command, args)];
}

function wslCommand(args: string[]): number[][] | undefined {
  const [command] = operandsOf(args, /^(-[du]|--(distribution|user|cd))$/);
  if (command === undefined) return undefined;
  return args.slice(0, command).some((word) => /^(-e|--exec)$/.test(word)) ? [] : from(command, args);
}

function tmuxCommand(args: string[]): number[][] {
  const [command, script, more] = operandsOf(args, /^-[a-zA-Z]*[LSfstncexy]$/);
  const runs = /^(new|split|respawn|run|if|pipe)/.test(args[command] ?? "");
  // Several words are a program and its arguments, which no shell reads.
  return runs && script !== undefined && more === undefined ? [[script]] : [];
}

function cmdScript(args: string[]): number[][] | undefined {
  const flag = args.findIndex((word) => /^(\/[a-z](:\w+)?)*\/[ckr]/i.test(word));
  if (flag === -1) return args.every((word) => word.startsWith("/")) ? undefined : [];
  return from(/^(\/[a-z](:\w+)?)+$/i.test(args[flag]) ? flag + 1 : flag, args);
}

/** A flag may be cut short. With none, Windows PowerShell takes its words for a script, and pwsh for a file. */
function powerShellScript(args: string[], defaultsToScript: boolean): number[][] | undefined {
  for (let at = 0; at < args.length; at++) {
    const flag = /^(?:--?|\/)([a-z]+)$/i.exec(args[at])?.[1].toLowerCase();
    if (flag === undefined) return args[at] === "-" ? undefined : defaultsToScript ? from(at, args) : [];
    const isFor = (name: string): boolean => name.startsWith(flag);
    const isScript = isFor("command") || isFor("encodedcommand") || flag === "ec";
    if (isScript || isFor("file")) return args[at + 1] === "-" ? undefined : isScript ? from(at + 1, args) : [];
    if (isFor("commandwithargs") || flag === "cwa") return [[at + 1]];
    if (/^(ex|ep|w|in?p|if|o|v|conf|settings|psc)/.test(flag)) at++;
  }
}
