import assert from "node:assert/strict";
import { decodePng } from "../../src/picture/decode_png.ts";
import { pixelsOf } from "../../src/picture/picture.ts";
import { commandsIn } from "../cli/client_runs.ts";
import { Folder } from "../support/folder.ts";
import { program, testNeeding } from "../support/needs.ts";

const folderWith = (manifest: object, scenarios: Record<string, object[]>, files: Record<string, string> = {}) =>
  new Folder({
    "gabp.json": JSON.stringify(manifest),
    ...Object.fromEntries(
      Object.entries(scenarios).map(([name, steps]) => [`${name}.test.json`, JSON.stringify({ steps })]),
    ),
    ...files,
  });
const typing = (text: string) => ({ call: "screen/type", args: { text: `${text}\n`, look: false } });
const WRONG = { call: "host/status", expect: { nothing: 1 } };

const ROOMS = `echo Ready; while read line; do [ "$line" = jump ] && exit 3; echo Room $line; done`;
const TERMINAL = { game: { command: ["sh", "-c", ROOMS], stop: { signal: "SIGTERM" } }, screen: { kind: "terminal" } };

Deno.test("a terminal's screen comes with a mismatch, a timeout and a crash, and goes with the next pass", async () => {
  const shown = [typing("42"), { call: "screen/wait", args: { text: "Room 42", look: false } }];
  using folder = folderWith(TERMINAL, {
    crash: [...shown, typing("jump"), { sleep: 60 }],
    mismatch: [...shown, WRONG],
    timeout: [...shown, { log: "never", within: 0 }],
  });
  const { run, ok } = commandsIn(folder);
  const { stdout } = await run("test");
  for (const name of ["crash", "mismatch", "timeout"]) {
    const failure = stdout.split(/^(?=\w+.test.json:)/m).find((it) => it.startsWith(`${name}.test.json:`))!;
    assert.match(failure, new RegExp(`The screen:\n[^]* Room 42\n[^]*screen: +${name}.test.json.actual.txt`));
    assert.match(folder.read(`${name}.test.json.actual.txt`)!, /^Room 42$/m);
  }
  assert.match(stdout, /- +"nothing": 1\n +\+ +"app": /, "a result without any expected key is shown");

  folder.write("mismatch.test.json", JSON.stringify({ steps: shown }));
  assert.doesNotMatch(await ok("test", "mismatch.test.json"), /warning/);
  assert.equal(folder.read("mismatch.test.json.actual.txt"), undefined);
});

Deno.test("a scenario that checks nothing passes with a warning, also in the report", async () => {
  const waiting = { call: "screen/wait", args: { until: "timeout", timeout: 0 }, expect: { matched: true } };
  const repeat = { repeat: [typing("1")], until: { call: "screen/wait", args: { text: "Ready" } } };
  using folder = folderWith(TERMINAL, { idle: [typing("1"), waiting], repeat: [repeat] });
  const said = await commandsIn(folder).ok("test", "--report", "report");
  assert.match(said, /idle.test.json \.\.\. ok.*\n +warning: it checks nothing.*\nrepeat.test.json \.\.\. ok.*\n\n/);
  assert.equal(folder.read("report/index.html")!.match(/Warning: it checks nothing/g)!.length, 1);
});

Deno.test("the screens of a report and of a failure let no paused game run", async () => {
  const script = "n=0; while :; do n=$((n+1)); echo tick $n; sleep 0.01; done";
  const manifest = {
    game: { command: ["sh", "-c", script], stop: { signal: "SIGTERM" } },
    screen: { kind: "terminal", pause: true },
  };
  const still = { call: "screen/look", expect: { text: "{{first.text}}" } };
  const looks = [{ call: "screen/look" }, { sleep: 0.3 }, { id: "first", call: "screen/look" }];
  using folder = folderWith(manifest, { a: [...looks, ...Array(10).fill({ sleep: 0.02 }), still, WRONG] });
  const { stdout } = await commandsIn(folder).run("test", "--report", "report");
  assert.match(stdout, /FAILED \(step 15 of 15/);
  const screens = [...folder.read("report/index.html")!.matchAll(/class="small"[^>]*><pre[^>]*>\n([^<]*)/g)];
  assert.equal(screens.length, 16);
  assert.deepEqual(new Set(screens.slice(3).map(([, text]) => text)), new Set([folder.read("a.test.json.actual.txt")]));
});

const WINDOW = `
wm geometry . 200x100+0+0
. configure -background red
place [label .title -text Hi] -x 0 -y 0
bind . <g> { . configure -background #00ff00; update; puts green; flush stdout }
bind . <q> { exit 3 }`;

testNeeding(
  [program("Xvfb"), program("wish")],
  "a window is saved as it failed, or as last seen before a crash",
  async () => {
    const pressing = (keys: string) => ({ call: "screen/press", args: { keys, look: false } });
    const manifest = {
      game: { command: ["wish", "game.tcl"], stop: { signal: "SIGTERM" } },
      screen: { kind: "window" },
    };
    const green = [pressing("g"), { log: "green" }];
    using folder = folderWith(manifest, {
      crash: [pressing("q"), { sleep: 60 }],
      wrong: [...green, WRONG],
    }, { "game.tcl": WINDOW });
    const { stdout } = await commandsIn(folder).run("test", "--report", "report");
    assert.match(stdout, /last seen: +crash.test.json.actual.png[^]*screen: +wrong.test.json.actual.png/);
    const colourOf = (file: string) => pixelsOf(decodePng(Deno.readFileSync(folder.file(file))))[10_100] & 0xffffff;
    assert.deepEqual(["crash", "wrong"].map((it) => colourOf(`${it}.test.json.actual.png`)), [0xff0000, 0x00ff00]);
    const strip = folder.read("report/index.html")!.split(`class="strip"`).at(-1)!;
    const colours = [...strip.matchAll(/class="small"[^>]*><img src="([^"]+)"/g)].map(([, it]) =>
      colourOf(`report/${it}`)
    );
    assert.deepEqual([colours.length, colours[0], colours[2], colours[3]], [4, 0xff0000, 0x00ff00, 0x00ff00]);
  },
);
