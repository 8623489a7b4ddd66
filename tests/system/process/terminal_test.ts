import assert from "node:assert/strict";
import { Processes } from "../../../src/system/process/processes.ts";
import type { GameLaunch, Program } from "../../../src/system/process/program.ts";
import { Pump } from "../../../src/system/pump.ts";
import { Folder } from "../../support/folder.ts";
import { program, testNeeding } from "../../support/needs.ts";
import { waitFor } from "../../support/wait.ts";

const CONSOLE = { kind: "console" } as const;
const SCREEN = { kind: "screen", columns: 91, rows: 17 } as const;

const WITH_PROC = { ignore: Deno.build.os !== "linux" };

/** A shell script in a terminal, with what it has printed so far. */
async function started(script: string, launch: Partial<GameLaunch> = {}) {
  const processes = new Processes();
  const program = await processes.launch({
    argv: ["sh", "-c", script],
    cwd: "/",
    stdin: "piped",
    terminal: CONSOLE,
    ...launch,
  });
  const seen = { stdout: "", stderr: "" };
  const pumps = (["stdout", "stderr"] as const).map((name) =>
    new Pump(program.child[name], (chunk) => seen[name] += new TextDecoder().decode(chunk))
  );
  const keys = program.child.stdin.getWriter();
  const ended = program.child.status.then(async (
    status,
  ) => (await Promise.all(pumps.map((it) => it.finish())), status));
  return {
    processes,
    program,
    seen,
    ended,
    type: (text: string) => keys.write(new TextEncoder().encode(text)),
    printed: (text: string) => waitFor(() => `${text} in ${JSON.stringify(seen)}`, () => seen.stdout.includes(text)),
    [Symbol.asyncDispose]: () => processes.close(0).then(() => ended).then(() => {}),
  };
}

Deno.test("a console is the program's own terminal, with no echo or wrapping, and stderr apart", async () => {
  await using run = await started(`stty size </dev/tty; echo $TERM $$; echo aside >&2; read a; echo "got $a"; exit 7`);
  await run.type("\x03\x04\x13x\n");
  assert.equal((await run.ended).code, 7);
  assert.deepEqual(run.seen, {
    stdout: `50 10000\ndumb ${run.program.child.pid}\ngot \x03\x04\x13x\n`,
    stderr: "aside\n",
  });
});

Deno.test("a screen is an ordinary terminal of its size, on which Control+c interrupts", async () => {
  await using run = await started(`stty size; echo $TERM >&2; read a; echo "got $a"; exec sleep 600`, {
    terminal: SCREEN,
  });
  await run.printed("color");
  await run.type("é\x7fx\r");
  await run.printed("got x\r\n");
  await run.type("\x03");
  assert.equal((await run.ended).signal, "SIGINT");
  assert.match(run.seen.stdout, /^17 91\r\nxterm-256color\r\né/);
});

Deno.test("a crash in a terminal is named by its signal, and the last output is not lost", async () => {
  await using run = await started("head -c 300000 /dev/zero; kill -SEGV $$");
  assert.deepEqual([(await run.ended).signal, run.seen.stdout.length], ["SIGSEGV", 300_000]);
});

Deno.test("a line far longer than the terminal's buffer arrives whole, though the program reads late", async () => {
  await using run = await started("sleep 0.3; head -n 1 | wc -c");
  await run.type(`${"a".repeat(500_000)}\n`);
  await run.ended;
  assert.equal(run.seen.stdout.trim(), "500001");
});

Deno.test("input that a program never reads fails at its exit, and the terminal is closed", WITH_PROC, async () => {
  const open = () =>
    [...Deno.readDirSync("/proc/self/fd")].filter(({ name }) => {
      try {
        return Deno.readLinkSync(`/proc/self/fd/${name}`).includes("ptmx");
      } catch {
        return false;
      }
    }).length;
  const before = open();
  await using run = await started("sleep 0.2");
  assert.equal(open(), before + 1);
  await assert.rejects(run.type("a".repeat(500_000)), Deno.errors.BrokenPipe);
  assert.equal(open(), before);
});

Deno.test("a mod loader's variables reach the program, and no other child gets the terminal", WITH_PROC, async () => {
  const env = { DYLD_INSERT_LIBRARIES: "a b'$c.dylib", LD_LIBRARY_PATH: "/mods" };
  await using run = await started("env | grep -E '^(DY)?LD_(INS|LIB)|CARRIED' | sort; tty; read a", { env });
  await run.printed("/dev/");
  const [first, second, path] = run.seen.stdout.split("\n");
  assert.deepEqual([first, second], ["DYLD_INSERT_LIBRARIES=a b'$c.dylib", "LD_LIBRARY_PATH=/mods"]);
  const { child } = run.processes.spawn({ argv: ["ls", "-l", "/proc/self/fd/"], cwd: "/", stdin: "null" });
  const [listing] = await Promise.all([new Response(child.stdout).text(), child.stderr.cancel()]);
  assert.deepEqual([listing.includes("pipe:"), listing.includes("ptmx"), listing.includes(path)], [true, false, false]);
});

Deno.test("a frozen program and its children stand still until they are thawed or ended", WITH_PROC, async () => {
  await using run = await started("trap 'echo saved; exit' TERM; setsid sleep 600 & echo up; while :; do wait; done");
  await run.printed("up");
  const states = (program: Program) =>
    [...program.members()].map((pid) => /\) (\w)/.exec(Deno.readTextFileSync(`/proc/${pid}/stat`))![1]).join("");
  for (const [change, wanted] of [["freeze", "TT"], ["thaw", "SS"], ["freeze", "TT"]] as const) {
    run.program[change]();
    await waitFor(wanted, () => states(run.program) === wanted);
  }
  await run.program.end(30_000);
  await run.printed("saved");
  assert.equal(run.program.wasKilled, false);
});

testNeeding([program("script")], "without the C library, script serves, and the game still saves", async () => {
  using folder = new Folder();
  const { inScript } = await import("../../../src/system/process/terminal.ts");
  const { ProcessTree } = await import("../../../src/system/process/process_tree.ts");
  const game = "trap 'sleep 2.5; echo $DYLD_X > saved; exit' TERM; tty > up; while :; do sleep 0.05; done";
  const env = { PATH: Deno.env.get("PATH")!, DYLD_X: "mod" };
  const { launch } = inScript({ argv: ["/bin/sh", "-c", game], cwd: folder.path, env, stdin: "piped" }, CONSOLE, "no");
  const [path, ...args] = launch.argv;
  const child = new Deno.Command(path, { ...launch, args, stdout: "null", stderr: "null" }).spawn();
  assert.match(await waitFor("the game", () => folder.read("up")), /^\/dev\/(pts|ttys)/);
  await new ProcessTree(child, false, { isInTerminal: true }).end(30_000);
  await child.stdin.close();
  assert.equal(folder.read("saved"), "mod\n");
});
