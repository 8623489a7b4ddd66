import { ManifestError } from "../manifest/problem.ts";
import { advice } from "../text/suggest.ts";
import { messageOf, quote } from "../text/wording.ts";
import { VERSION } from "../version.ts";
import { parseInvocation, UsageError } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { commandHelp, overview } from "./help.ts";

/** Runs a command line, and returns the exit code: 0 fine, 1 failed, 2 wrong usage or manifest. */
export async function main(args: string[]): Promise<number> {
  const [first = "--"] = args;
  if (first === "help") return await main([...args.slice(1, 2), "--help"]);
  const isNamed = !first.startsWith("-");
  const name = isNamed ? first : "serve";
  try {
    return await run(name, isNamed ? args.slice(1) : args, isNamed);
  } catch (error) {
    const isBug = error instanceof TypeError || error instanceof ReferenceError;
    console.error(isBug ? error.stack : messageOf(error));
    if (error instanceof UsageError) console.error(`See "gabp-host ${COMMANDS.has(name) ? `${name} ` : ""}--help".`);
    return error instanceof UsageError || error instanceof ManifestError ? 2 : 1;
  }
}

async function run(name: string, args: string[], isNamed: boolean): Promise<number> {
  const entry = COMMANDS.get(name);
  if (entry === undefined) {
    const fix = /\.(toml|json)$/i.test(name)
      ? `to serve it, write --manifest ${name}`
      : name === "version"
      ? `did you mean "--version"?`
      : advice(name, COMMANDS.keys(), "choose one from the help", 1);
    throw new UsageError(`Unknown command ${quote(name)}: ${fix}`);
  }
  const own = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined);
  if (own.includes("--version") || own.includes("-V")) return print(`gabp-host ${VERSION}`);
  const wantsHelp = own.includes("--help") || own.includes("-h");
  if (wantsHelp && !isNamed) return print(overview());
  const { command } = await entry.load();
  return wantsHelp ? print(commandHelp(name, command)) : await command.run(parseInvocation(command, args));
}

function print(text: string): number {
  console.log(text);
  return 0;
}
