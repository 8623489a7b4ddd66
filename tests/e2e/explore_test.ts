// The short, seeded form of `deno task bench explore`, and the command itself. A search ends at a count of faults, so
// no load can change what it finds.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "smol-toml";
import { EXPLORE_GAMES, plant, tableOf } from "../../scripts/bench/explore/games.ts";
import { exploreAndMend } from "../../scripts/bench/explore/job.ts";
import { Developer } from "../../scripts/bench/trust/developer.ts";
import { GODOT_4 } from "../support/godot.ts";
import { PYGAME } from "../support/engines.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost } from "../support/host_process.ts";
import { linux, program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

const LONG = ["--for", "5m", "--seed", "1"];
const TERMINAL = [linux(), program("python3")];
const explore = (folder: Folder, ...flags: string[]) => runHost({ folder, args: ["explore", ...flags] });
const test = (folder: Folder, ...flags: string[]) => runHost({ folder, args: ["test", "found", ...flags] });
const found = (folder: Folder) => readdirSync(folder.file("found"));

/** Writes the terminal's game, or writes it anew with other trouble. */
function counter(folder: Folder, ...trouble: string[]) {
  folder.write("game.py", Deno.readTextFileSync(join(ROOT, "tests/fixtures/explore/terminal.py")));
  const game = { command: ["python3", "game.py", ...trouble] };
  folder.write("gabp.json", JSON.stringify({ game, screen: { kind: "terminal", settle: "100ms" } }));
  return folder;
}

testNeeding(
  [linux(), ...PYGAME.lacks],
  "a tool's edge and a broken check each become a short test that passes once mended",
  async () => {
    using folder = new Folder();
    const faults = tableOf("pygame").faults.filter(({ depth }) => depth !== 5);
    const developer = new Developer(folder.file("home"));
    // Each trial of shrinking is a fresh game, so the first half of the deep fault's way is given.
    const clicks = ["New voyage", "Market", "Buy silk"].map((text) => ({ call: "screen/click", args: { text } }));
    folder.write("start.test.toml", stringify({ steps: clicks }));
    const flags = [...LONG, "--faults", "2", "--from", folder.file("start.test.toml")];
    const left = await exploreAndMend(developer, "pygame", folder.file("game"), faults, flags);
    assert.deepEqual(left.map(({ fault }) => fault?.name).sort(), faults.map(({ name }) => name).sort());
    for (const { text, steps, fault, passesWhenMended } of left) {
      assert.ok(passesWhenMended && steps <= 2 * fault!.depth, text);
      assert.match(text, /^profile = true\ncopy = true\nseed = \d+$/m);
    }
  },
);

testNeeding(
  [linux(), GODOT_4.lack],
  "an error at every start hides no other fault, and a seed repeats the search",
  async () => {
    const outputs = await Promise.all([1, 2].map(async () => {
      using folder = new Folder();
      plant("godot", folder.path, tableOf("godot").faults.slice(0, 1));
      folder.write("gabp.toml", folder.read("gabp.toml")!.replace(`"godot", `, `"godot", "--headless", `));
      folder.write(
        "main.gd",
        folder.read("main.gd")!.replace(/^func _ready.*\n/m, `$&\tpush_error("no sound %d" % randi())\n`),
      );
      const { code, stdout } = await explore(folder, ...LONG, "--faults", "2");
      assert.equal(code, 1, stdout);
      assert.equal(found(folder).length, 2);
      const deeper = found(folder).map((it) => folder.read(`found/${it}`)!).find((text) => text.includes("Bestiary"))!;
      assert.match(deeper, /^# On the way comes another fault.*no sound/m);
      return stdout.replace(/after \d+s/g, "");
    }));
    assert.equal(outputs[0], outputs[1]);
  },
);

testNeeding(
  [linux(), program("wish"), program("Xvfb")],
  "a window's hang is found on a display of its own, and fails its scenario",
  async () => {
    const script = (onKey: string) =>
      `pack [label .l -text Waiting -width 30 -height 8]; focus -force .; bind . <Left> {${onKey}}`;
    using folder = new Folder({
      "game.tcl": script("while 1 {after 50}"),
      "gabp.toml": `game.command = ["wish", "game.tcl"]\nscreen = { kind = "window", display = "desktop" }`,
    });
    const args = ["explore", ...LONG, "--faults", "1", "--keys", "Left"];
    const { code, stdout, stderr } = await runHost({ folder, args, env: { DISPLAY: "" } });
    assert.equal(code, 1, stdout + stderr);
    assert.deepEqual(found(folder), ["hang.test.toml"]);
    folder.write("gabp.toml", folder.read("gabp.toml")!.replace("desktop", "virtual"));
    // The wait is the ten seconds that have just been confirmed.
    folder.write(
      "found/hang.test.toml",
      folder.read("found/hang.test.toml")!.replaceAll(`"idle"`, `"idle", timeout = 3`),
    );
    assert.match((await test(folder)).stdout, /it is busy or hangs/);
    folder.write("game.tcl", script("bell"));
    assert.equal((await test(folder)).code, 0);
  },
);

testNeeding(TERMINAL, "a crash is reported once, touches no save, and may be mended into a quit", async () => {
  using folder = counter(new Folder({ "save.txt": "mine", "found/crash-game-py-23.test.toml": "mine" }), "crash");
  const { code, stdout } = await explore(folder, ...LONG, "--faults", "1", "--keys", "a,b,c,q", "--jobs", "2");
  assert.equal(code, 1, stdout);
  assert.deepEqual([folder.read("save.txt"), folder.read("found/crash-game-py-23.test.toml")], ["mine", "mine"]);
  Deno.removeSync(folder.file("found/crash-game-py-23.test.toml"));
  assert.deepEqual(found(folder), ["crash-game-py-23-2.test.toml"]);
  const text = folder.read(`found/${found(folder)[0]}`)!;
  assert.match(text, /^# The game exited with code 1: ValueError: no way out of \d+\n/);
  assert.ok((parse(text).steps as unknown[]).length <= 3, text);
  assert.equal((await test(folder)).code, 1);
  for (const mended of ["none", "quit"]) {
    const { code, stdout } = await test(counter(folder, mended));
    assert.deepEqual([code, /warning/.test(stdout)], [0, false], stdout);
  }
});

testNeeding(TERMINAL, "a fault that comes at every other replay is kept, with how often it came", async () => {
  using folder = new Folder({ "start.test.toml": `steps = [{ call = "screen/press", args = { keys = ["a", "a"] } }]` });
  using outside = new Folder();
  counter(folder, "sometimes", outside.file("runs"));
  const { stdout } = await explore(folder, ...LONG, "--faults", "1", "--keys", "b", "--from", "start.test.toml");
  const text = folder.read(`found/${found(folder)[0]}`)!;
  for (const said of [stdout, text]) assert.match(said, /It came in 5 of 10 replays/);
  assert.deepEqual((parse(text).steps as object[]).map((it) => Object.values(it)[0]), [
    "../start.test.toml",
    "screen/press",
  ]);
});

testNeeding(TERMINAL, "a silent crash is one fault on any screen, whatever the game printed at its start", async () => {
  const game = `
import os, sys, termios, tty
tty.setcbreak(0, termios.TCSANOW)
print(f"ALSA lib conf.c:{os.getpid()}: no card", flush=True)
for room in ["Great hall", "Damp cellar"] * 1000:
    print(f"\\x1b[2J\\x1b[H{room}", flush=True)
    if os.read(0, 1) == b"a":
        os._exit(3)`;
  const manifest = { game: { command: ["python3", "-c", game] }, screen: { kind: "terminal", settle: "100ms" } };
  using folder = new Folder({ "gabp.json": JSON.stringify(manifest) });
  const { stdout } = await explore(folder, ...LONG, "--faults", "2", "--keys", "a,b");
  assert.deepEqual([found(folder), /^1 fault in/m.test(stdout)], [["crash.test.toml"], true], stdout);
});

testNeeding(TERMINAL, "a game that only quits has no fault", async () => {
  using folder = counter(new Folder(), "quit");
  const { code, stdout, stderr } = await explore(folder, "--for", "3s", "--keys", "q");
  assert.deepEqual([code, stderr, folder.read("found")], [0, "", undefined]);
  assert.match(stdout, /no fault in [1-9]\d* inputs?, \d+ distinct screens?, \d+ runs?/);
});

testNeeding(TERMINAL, "Ctrl-C keeps what has been found", async () => {
  using folder = counter(new Folder(), "crash");
  await using host = new HostProcess({ folder, args: ["explore", ...LONG, "--keys", "a,b"] });
  await waitFor("a fault", () => host.stdout.includes("found after"));
  assert.equal((await host.stop("SIGINT")).code, 1);
  assert.match(folder.read(`found/${found(folder)[0]}`)!, /stopped before this was shrunk/);
  assert.match((await test(folder)).stdout, /the game exited with code 1/);
});

testNeeding(TERMINAL, "only the adapter's harmless tools are called, and one that refuses has no fault", async () => {
  using outside = new Folder();
  const tools = [{ name: "world/ask" }, { name: "world/wipe", tags: ["destructive"] }, {
    name: "world/buy",
    confirm: true,
  }];
  const game = `
import json, sys
say = lambda message: print("@gabp " + json.dumps(message), flush=True)
say({"type": "hello", "tools": json.loads(${JSON.stringify(JSON.stringify(tools))})})
for line in sys.stdin:
    request = json.loads(line.removeprefix("@gabp "))
    if request["type"] == "call":
        with open(sys.argv[1], "a") as log:
            print(request["name"], file=log)
        say({"type": "error", "id": request["id"], "message": "not now"})`;
  const manifest = {
    game: { command: ["python3", "-c", game, outside.file("calls")], adapter: true },
    tools: { "world/backup": { shell: ["touch", outside.file("backup")] } },
  };
  const { code, stderr } = await runHost({ manifest, args: ["explore", "--for", "2s", "--tools", "*"] });
  assert.equal(code, 0, stderr);
  assert.deepEqual([new Set(outside.read("calls")!.trim().split("\n")), outside.read("backup")], [
    new Set(["world/ask"]),
    undefined,
  ]);
  const refused = await runHost({ manifest, args: ["explore", "--tools", "world/wipe"] });
  assert.deepEqual([refused.code, /matches no tool.*: world\/ask\n/.test(refused.stderr)], [2, true], refused.stderr);
});

testNeeding(TERMINAL, "what cannot be explored is refused with its cause, and exit code 2", async (t) => {
  const game = { command: ["python3", "-c", "print('Ready'); input()"] };
  const screen = { kind: "terminal", keys: ["a"] };
  const always = (step: object) => ({ game, screen, explore: { always: [step] } });
  const cases: [object, string[], RegExp][] = [
    [{ game, screen: { kind: "terminal" } }, [], /key for a shell.*--keys/],
    [{ screen: { kind: "window", title: "Doom" } }, [], /Only a game that the host launches/],
    [{ game }, [], /nothing to explore/],
    [{ game: { ...game, cwd: "/" }, screen }, [], /game\.cwd is outside/],
    [{ game: { command: ["no-such-game"] }, screen }, [], /cannot be launched/],
    [{ game, screen }, ["--keys", "b"], /"b" is not among the keys/],
    [{ game, screen }, ["--out", "gabp.json/found"], /gabp\.json is a file/],
    [{ game, screen }, ["--from", "none.toml"], /none\.toml: Cannot read/],
    [always({ sleep: "1s" }), [], /gabp\.json:\d+: explore\.always, step 1: it must be a "call"/],
    [always({ call: "screen/press", args: { keys: ["a"] } }), [], /screen\/press needs the tag "read-only"/],
    [always({ call: "screen/raed" }), [], /did you mean "screen\/read"/],
  ];
  for (const [manifest, flags, cause] of cases) {
    await t.step(cause.source, async () => {
      const { code, stderr } = await runHost({ manifest, args: ["explore", ...flags] });
      assert.match(stderr, cause);
      assert.equal(code, 2);
    });
  }
});

Deno.test("each of the benchmark's twelve faults fits its game", () => {
  using folder = new Folder();
  for (const game of EXPLORE_GAMES) plant(game, folder.file(game), tableOf(game).faults);
  assert.equal(EXPLORE_GAMES.flatMap((game) => tableOf(game).faults).length, 12);
});
