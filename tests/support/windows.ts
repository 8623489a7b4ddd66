// The Windows suite. On Windows its tests simply run. Elsewhere each runs again in Windows Deno, under Wine.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ARCHIVE_NAME } from "../../src/vision/model_archive.ts";
import { Folder } from "./folder.ts";
import { type RunOptions, startHost } from "./host_process.ts";
import { type Lack, program, testNeeding, variable } from "./needs.ts";
import { ROOT } from "./paths.ts";
import { Wine, winePath } from "./wine.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const LONGEST_TEST_MS = 240_000;

/** Whether this is Windows Deno under Wine, for the few things that Wine does differently. */
export const IS_WINE = IS_WINDOWS && Deno.env.has("WINELOADER");

/** The command line of a stand-in game server in Windows Python. */
export const WINDOWS_GAME = ["python", "-X", "utf8", join(ROOT, "tests", "fixtures", "games", "windows_game.py")];

let bundle = Deno.env.get("GABP_HOST_BUNDLE");
let sharedWine: Wine | undefined;

/** A test whose body runs on Windows. With `desktop`, windows can open. With `reads`, the bundle gets its models. */
export function windowsTest(name: string, body: () => unknown, { desktop = false, reads = false } = {}) {
  if (IS_WINDOWS) {
    return Deno.test(name, async () => {
      if (desktop) openDesktop();
      if (reads && !IS_WINE) await addModels();
      await body();
    });
  }
  const lacks: Lack[] = [variable("GABP_WINE", "the Wine that .ci/needs/windows.sh sets up")];
  testNeeding([...lacks, desktop ? program("Xvfb") : undefined], `on Windows, ${name}`, async () => {
    if (reads) await addModels();
    if (!desktop) return await runUnder(sharedWine ??= disposedAtExit(new Wine()), name);
    await using display = await virtualDisplay();
    using wine = new Wine(display.name);
    await runUnder(wine, name);
  });
}

/** The command line that runs the bundle, as the npm tarball holds it, or else an executable for Windows that is named. */
export function bundledHost() {
  const executable = Deno.env.get("GABP_HOST_BIN");
  if (executable?.endsWith(".exe")) return [executable];
  return [Deno.execPath(), "run", "-A", "--no-config", "--no-lock", bundleFile()];
}

/** Options that run the bundle in a folder with a space and non-ASCII letters in its name, for `using`. */
export function onWindows(parent?: string) {
  const folder = new Folder({}, { dir: parent, prefix: "Zoë's 游戏 (x86) " });
  const options = { folder, program: bundledHost(), env: { APPDATA: folder.file("App Data") } };
  return { folder, options, [Symbol.dispose]: () => folder[Symbol.dispose]() };
}

/** A host that serves from such a folder, and a client of it, for `await using`. */
export async function servedOnWindows({ args = [], env, ...given }: RunOptions, parent?: string) {
  await using stack = new AsyncDisposableStack();
  const { folder, options } = stack.use(onWindows(parent));
  const host = stack.use(
    await startHost({ ...options, ...given, args: ["serve", ...args], env: { ...options.env, ...env } }),
  );
  const peer = await host.connect();
  const owned = stack.move();
  return { folder, options, host, peer, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

function bundleFile() {
  if (bundle !== undefined) return bundle;
  const folder = disposedAtExit(new Folder());
  const script = `await (await import("./scripts/build/bundle.ts")).writeProgram(Deno.args[0])`;
  const args = ["eval", script, folder.path];
  const { success, stderr } = new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return bundle = folder.file("main.js");
}

async function addModels() {
  const { writeModelArchive } = await import("../../scripts/build/bundle.ts");
  await writeModelArchive(join(dirname(bundleFile()), ARCHIVE_NAME));
}

async function runUnder(wine: Wine, name: string) {
  const file = winePath(fileURLToPath(Deno.mainModule));
  const flags = ["-A", "--no-check", "--cached-only", "--config", winePath(join(ROOT, "deno.json"))];
  const { stdout, stderr } = await wine.command(["deno", "test", ...flags, "--filter", name, file], {
    env: { GABP_HOST_BUNDLE: winePath(bundleFile()) },
    signal: AbortSignal.timeout(LONGEST_TEST_MS),
  }).output();
  const said = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("");
  // Indented, so that nobody takes the inner run's summary for that of this one.
  assert.ok(/^ok \| 1 passed/m.test(said), said.replace(/^/gm, "    "));
}

/** Wine's desktop is a child of the first program to need it. As the game's, it would keep the game alive. */
function openDesktop() {
  const user32 = Deno.dlopen("user32.dll", { GetDesktopWindow: { parameters: [], result: "pointer" } });
  user32.symbols.GetDesktopWindow();
}

async function virtualDisplay() {
  const args = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"];
  const server = new Deno.Command("Xvfb", { args, stdout: "piped", stderr: "null" }).spawn();
  const reader = server.stdout.getReader();
  const name = `:${new TextDecoder().decode((await reader.read()).value).trim()}`;
  return {
    name,
    async [Symbol.asyncDispose]() {
      server.kill();
      await Promise.all([server.status, reader.cancel()]);
    },
  };
}

function disposedAtExit<T extends Disposable>(thing: T) {
  addEventListener("unload", () => thing[Symbol.dispose]());
  return thing;
}
