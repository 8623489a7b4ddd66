// Builds the executable. See docs/install.md for what each way embeds.
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];
const USAGE = `Usage: deno task compile [--target TARGET | --with PATH] [--output FILE]

  --target TARGET  Cross-compile, into dist/gabp-host-TARGET. One of:
                   ${TARGETS.join("\n                   ")}
  --with PATH      Use the Deno executable at PATH as compiler and runtime, so that no runtime
                   is downloaded. Deno 1.41.0 can do that.
  --output FILE    Default: dist/gabp-host`;

function fail(message: string, code: number): never {
  console.error(message);
  Deno.exit(code);
}

async function run(program: string, args: string[], env: Record<string, string> = {}): Promise<boolean> {
  try {
    return (await new Deno.Command(program, { args, env, cwd: ROOT }).spawn().status).success;
  } catch (error) {
    fail(`Cannot run ${program}: ${(error as Error).message}`, 2);
  }
}

async function compile(output: string, target: string | undefined): Promise<void> {
  const args = ["compile", "-A", ...target ? ["--target", target] : [], "--output", output, "main.ts"];
  if (await run(Deno.execPath(), args)) return;
  fail("\nIf the runtime could not be downloaded, build with: deno task compile --with PATH_TO_DENO_1.41.0", 1);
}

/** The other Deno sees only one plain JavaScript file, so it needs neither our config nor a registry. */
async function compileWith(deno: string, output: string): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "gabp-host-" });
  const bundle = join(folder, "gabp-host.js");
  const isBuilt = await run(Deno.execPath(), ["bundle", "--quiet", "--output", bundle, "main.ts"]) &&
    await run(deno, ["compile", "-A", "--no-check", "--no-config", "--output", output, bundle], { DENORT_BIN: deno });
  await Deno.remove(folder, { recursive: true });
  if (!isBuilt) fail(`\nCannot compile with ${deno}. Deno 1.41.0 is the release that is known to work.`, 1);
}

function readFlags(): { target?: string; with?: string; output?: string; help?: boolean } {
  const text = { type: "string" } as const;
  try {
    return parseArgs({
      args: Deno.args,
      options: { target: text, with: text, output: text, help: { type: "boolean" } },
    }).values;
  } catch (error) {
    fail(`${(error as Error).message}\n\n${USAGE}`, 2);
  }
}

const flags = readFlags();
if (flags.help) {
  console.log(USAGE);
  Deno.exit(0);
}
if (flags.target && flags.with) fail("--with embeds that executable, so it cannot be used with --target", 2);
if (flags.target && !TARGETS.includes(flags.target)) fail(`Unknown target ${flags.target}\n\n${USAGE}`, 2);

// A task runs in the project's folder, and paths are meant from where it was typed.
const here = Deno.env.get("INIT_CWD") ?? Deno.cwd();
const ending = (flags.target ?? Deno.build.target).includes("windows") ? ".exe" : "";
const name = `gabp-host${flags.target ? `-${flags.target}` : ""}${ending}`;
const output = flags.output ? resolve(here, flags.output) : join(ROOT, "dist", name);
await Deno.mkdir(dirname(output), { recursive: true });
await (flags.with ? compileWith(resolve(here, flags.with), output) : compile(output, flags.target));
console.log(output);
