// deno-lint-ignore-file no-explicit-any
// What holds in every engine. Each plays the same game, from tests/fixtures/engines/.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ENGINES, playingIn, scenarioIn, type TestEngine } from "../support/engines.ts";
import { testNeeding } from "../support/needs.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";
import { pictureIn } from "../support/windowed.ts";

const QUIET = { look: false };
const SECRET = "hunter2-of-the-fixture";
const [NAVY, RED] = [0x000080, 0xff0000];

function eachEngine(name: string, body: (engine: TestEngine, t: Deno.TestContext) => Promise<unknown>) {
  for (const engine of ENGINES) testNeeding(engine.lacks, `${engine.kind}: ${name}`, (t) => body(engine, t));
}

const watching = ({ path }: TestEngine, ...fields: string[]) => Object.fromEntries(fields.map((it) => [it, path(it)]));

/** Each file with the time of its last change, but for what Godot's import writes. */
const filesOf = (folder: string) =>
  readdirSync(folder, { recursive: true }).map(String).filter((name) => !/^\.godot|\.(uid|import)$/.test(name)).sort()
    .map((name) => `${name} ${statSync(join(folder, name)).isFile() && statSync(join(folder, name)).mtimeMs}`);

eachEngine("time is frames, and input comes at a known one", async (engine, t) => {
  await using game = await playingIn(engine, {
    engine: { watch: { ...watching(engine, "x", "ticks"), lost: engine.path("no.such") } },
  });
  const { peer, get, step } = game;
  const files = filesOf(game.folder.file("game"));
  const gain = async (field: string, work: () => Promise<unknown>) => {
    const before = await get(field);
    await work();
    return await get(field) - before;
  };

  await t.step("the game waits at its first frame, and looking runs none", async () => {
    const { frame, watch } = await step({ frames: 0 });
    assert.deepEqual([frame, watch.x, watch.lost], [0, 0, null]);
    await peer.call("screen/look");
    await peer.call("engine/tree");
    assert.deepEqual((await peer.result("state/get")).state, { watch });
    assert.deepEqual(await step({ frames: 0 }), { frame, watch });
  });

  await t.step("a step runs its frames, each a sixtieth of a second", async () => {
    const [ticks, elapsed] = [await get("ticks"), await get("elapsed")];
    assert.deepEqual(await step({ frames: 600 }), { frame: 600, watch: { x: 0, ticks: ticks + 600, lost: null } });
    assert.ok(Math.abs(await get("elapsed") - elapsed - 10) < 0.002);
    assert.equal((await step({ seconds: 0.5 })).frame, 630);
    assert.equal((await step()).frame, 631);
  });

  await t.step("a held key is down for exactly its frames", async () => {
    assert.equal((await step({ frames: 7, keys: ["ArrowRight"] })).watch.x, 7);
    assert.equal((await step({ frames: 3, keys: "Right" })).watch.x, 10);
    assert.equal((await step({ frames: 5 })).watch.x, 10);
    assert.equal((await peer.call("screen/press", { keys: ["ArrowRight"], hold: 0.5 })).watch.x, 40);
    const inputs = [{ at: 0, key: "ArrowRight", hold: 0.25 }, { at: 0.1, key: "Space" }];
    const ticks = await get("ticks");
    assert.equal((await peer.call("screen/play", { inputs, ...QUIET })).watch.x, 55);
    assert.equal(await get("jumped_at"), ticks + 7);
  });

  await t.step("a key's events come once, in the first frame", async () => {
    const { watch } = await step({ keys: ["Space"] });
    assert.deepEqual([await get("jumps"), await get("jumped_at"), await get("landings")], [2, watch.ticks, 1]);
    await step({ frames: 90, keys: ["Space"] });
    await step();
    assert.deepEqual([await get("jumps"), await get("landings")], [3, 3]);
    assert.equal(await gain("saves", () => peer.call("screen/press", { keys: ["s", "Control+s", "s"], ...QUIET })), 1);
  });

  await t.step("until stops at the frame that meets its check, or says what was there", async () => {
    const path = engine.path("x");
    const reached = await step({ keys: ["ArrowRight"], until: { path, check: { minimum: 100 } } });
    assert.deepEqual([reached.matched, reached.watch.x], [true, 100]);
    assert.equal((await step({ until: { path, check: { value: { const: 100 } } } })).frame, reached.frame);
    const missed = await step({ frames: 20, until: { path, check: { maximum: 0 } } });
    assert.deepEqual([missed.matched, missed.frame, missed.value], [false, reached.frame + 20, 100]);
    const lost = await step({ frames: 1, until: { path: engine.path("tick"), check: { minimum: 0 } } });
    assert.match(lost.hint, /did you mean "ticks"/);
  });

  await t.step("the picture is that of the last frame", async () => {
    const { size, at } = pictureIn(await peer.call("screen/look"));
    assert.deepEqual([size, at(99, 410), at(100, 410), at(119, 410), at(120, 410)], ["640x480", NAVY, RED, RED, NAVY]);
    await step({ keys: ["ArrowRight"] });
    assert.equal(pictureIn(await peer.call("screen/look")).at(120, 410), RED);
  });

  await t.step("text is typed as it is given", async () => {
    const before = await get("typed");
    await peer.call("screen/type", { text: "Hé, 世界? aa", ...QUIET });
    assert.equal(await get("typed"), `${before}Hé, 世界? aa`);
  });

  await t.step("the pointer moves, clicks, holds, turns and scrolls", async () => {
    await peer.call("screen/move", { x: 500, y: 300, ...QUIET });
    assert.deepEqual([await get("px"), await get("py")], [500, 300]);
    assert.equal(await gain("held", () => peer.call("screen/click", { hold: 0.2, ...QUIET })), 12);
    assert.equal(
      await gain("right_clicks", () => peer.call("screen/click", { button: "right", count: 2, ...QUIET })),
      2,
    );
    assert.equal(
      await gain("moved_x", () => peer.call("screen/move", { x: -40, y: 0, relative: true, ...QUIET })),
      -40,
    );
    assert.equal(await gain("wheel", () => peer.call("screen/scroll", { by: 3, ...QUIET })), 3);
    await peer.call("screen/drag", { x: 400, y: 300, to: [450, 350], ...QUIET });
    assert.deepEqual([await get("px"), await get("py"), await get("score")], [450, 350, 0]);
  });

  await t.step("text is read, clicked and waited for", async () => {
    const clicked = await peer.call("screen/click", { text: "Start", wait: { text: "Score: 1" }, ...QUIET });
    assert.deepEqual([clicked.matched, await get("score")], [true, 1]);
    const { lines } = await peer.call("screen/read");
    const start = lines.find(({ text }: any) => text === "Start");
    assert.ok(start.x >= 100 && start.x + start.width <= 300 && start.y >= 95 && start.y < 150, JSON.stringify(lines));
    const missed = await peer.call("screen/wait", { text: "Score: 2", timeout: 0.5, ...QUIET });
    assert.deepEqual([missed.matched, missed.frame], [false, clicked.frame + 30]);
  });

  await t.step("steps that wait run frames", async () => {
    const batch = (...steps: object[]) => peer.call("host/batch", { steps });
    assert.equal(await gain("ticks", () => batch({ sleep: "2s" })), 120);
    await batch({ call: "engine/step", args: { keys: ["F4"] } }, { log: "^pong" });
    assert.equal((await peer.call("host/logs", { pattern: "^pong" })).lines.at(-1).text, `pong ${await get("ticks")}`);
    const never = { call: "engine/get", args: { path: engine.path("score") }, expect: { value: -1 }, within: "1s" };
    assert.equal(await gain("ticks", () => peer.callError("host/batch", { steps: [never] })), 60);
    assert.equal(await gain("ticks", () => peer.call("host/wait", { pattern: "never", timeout: 0.5 })), 30);
  });

  await t.step("the game closes when it is asked to, with no error and no file written", async () => {
    assert.equal(await game.attention(), null);
    assert.match(
      (await peer.call("screen/close", QUIET)).note ?? (await peer.callError("screen/look")).message,
      /exited with code 0/,
    );
    assert.equal((await peer.call("host/logs", { pattern: "^bye" })).lines.length, 1);
    assert.deepEqual(filesOf(game.folder.file("game")), files);
  });
});

eachEngine("a seed and the same calls give the same run, however the frames are split", async (engine) => {
  const watch = watching(engine, "roll", "x", "elapsed");
  await using game = await playingIn(engine, { engine: { watch } });
  const seedOf = async () => (await game.peer.call("host/status")).game.seed;
  const play = async (...splits: number[]) => {
    const seen = [await game.step({ frames: 5, keys: ["ArrowRight"] })];
    for (const frames of splits) {
      await game.step({ frames });
      if (splits.length > 1) await game.peer.call("screen/look");
    }
    for (let frame = 0; frame < 5; frame++) seen.push(await game.step());
    return seen;
  };
  const [first, seed] = [await play(60), await seedOf()];
  assert.ok(new Set(first.map((it) => it.watch.roll)).size > 4);

  await game.peer.call("host/game", { action: "restart" });
  assert.notEqual(await seedOf(), seed);
  assert.notEqual((await play(60))[0].watch.roll, first[0].watch.roll);

  await using again = await playingIn(engine, { engine: { watch, seed } });
  Object.assign(game, { peer: again.peer, step: again.step });
  assert.deepEqual(await play(1, 29, 30), first);
});

eachEngine("inspection is small and safe", async (engine, t) => {
  const roles = { viewer: { token: "viewer-token", allow: ["engine/tree", "host/batch"] } };
  await using game = await playingIn(engine, { roles }, { env: { FIXTURE_SECRET: SECRET } });
  const { peer, get } = game;
  const refusal = async (path: string) => (await peer.callError("engine/get", { path })).message;

  await t.step("a path gives its value, and a wrong one names the nearest", async () => {
    assert.deepEqual(await get("player"), { name: "Ada", health: 10, items: ["rope", "lamp"] });
    assert.equal(await get(`player.items.${engine.kind === "love" ? 2 : 1}`), "lamp");
    assert.match(await refusal(engine.path("player.helth")), /no "helth": did you mean "health"\?/);
  });

  await t.step("a table that holds itself and a huge list give a short answer, which says so", async () => {
    for (const field of ["loop", "huge"]) {
      assert.ok(JSON.stringify(await get(field)).length < 5000, field);
      assert.ok(
        JSON.stringify(await peer.call("engine/tree", { path: engine.path(field), depth: 30 })).length < 20_000,
      );
    }
    assert.equal((await peer.call("engine/get", { path: engine.path("huge") })).truncated, true);
  });

  await t.step("the tree's paths lead to values", async () => {
    const { nodes } = await peer.call("engine/tree");
    assert.ok(nodes.length > 0 && nodes.length <= 100);
    for (const { path } of nodes) await peer.call("engine/get", { path });
    const found = await peer.call("engine/tree", { match: engine.kind === "godot" ? "START" : "HEALTH" });
    assert.ok(found.nodes.some((it: any) => it.text === "Start" || it.path === engine.path("player.health")));
  });

  await t.step("a path is no code, and reaches no secret", async () => {
    for (const path of [engine.path("add(1, 2)"), engine.path("x + 1"), "os.environ", "os.getenv('HOME')"]) {
      await refusal(path);
    }
    assert.equal(await get("leak"), "[hidden]");
    assert.ok(!JSON.stringify(await peer.call("engine/tree", { match: "hunter", depth: 20 })).includes("hunter2"));
    assert.deepEqual((await peer.toolNames()).filter((it) => /^(engine|probe)\//.test(it)).sort(), [
      "engine/get",
      "engine/step",
      "engine/tree",
    ]);
    assert.equal(await game.attention(), null);
  });

  await t.step("roles apply to each tool, and to the frames of a wait", async () => {
    const viewer = await game.host.connect("viewer-token");
    await viewer.call("engine/tree");
    await viewer.callError("engine/get", { path: engine.path("x") });
    await viewer.callError("engine/step");
    await viewer.callError("host/batch", { steps: [{ call: "engine/step" }] });
    assert.equal((await game.step({ frames: 0 })).frame, 0);
  });
});

eachEngine("with edit, values are set and code is run, and its errors are not the game's", async (engine) => {
  await using game = await playingIn(engine, { engine: { edit: true } });
  const { peer, get, step } = game;
  assert.deepEqual(await peer.call("engine/set", { path: engine.path("x"), value: 300 }), { value: 300 });
  await peer.call("engine/set", { path: engine.path("player.name"), value: "Bea" });
  await step({ keys: ["ArrowRight"] });
  assert.deepEqual([await get("x"), await get("player.name")], [301, "Bea"]);
  assert.deepEqual(await peer.call("engine/call", { path: engine.path("add"), args: [2, 3] }), { value: 5 });
  assert.deepEqual(await peer.call("engine/eval", { code: "6 * 7" }), { value: 42 });
  await peer.callError("engine/eval", { code: "6 * (" });
  await peer.callError("engine/eval", { code: "no_such_function()" });
  await peer.callError("engine/call", { path: engine.path("x") });
  assert.match((await peer.callError("engine/set", { path: engine.path("playr.name"), value: 1 })).message, /"player"/);
  assert.equal((await step()).frame, 2);
  assert.equal(await game.attention(), null);
});

eachEngine("a script error opens attention with its place and its trace", async (engine) => {
  await using game = await playingIn(engine);
  await game.step({ frames: 3, keys: ["F1"] }).catch(() => {});
  const { summary, blocking } = await waitFor("attention", game.attention);
  assert.equal(blocking, true);
  assert.match(summary, new RegExp(`Script error at \\S*${engine.script.source}:\\d+: .*explode`, "s"));
  await game.peer.call("host/game", { action: "restart" });
  assert.equal((await game.step({ frames: 3 })).frame, 3);
});

eachEngine("a scenario fails at an error while the game loads", async (engine) => {
  const scenario = { steps: [{ sleep: "100ms" }, { call: "host/status" }] };
  const { code, output } = await scenarioIn(engine, scenario, { game: { env: { FIXTURE: "broken" } } });
  assert.equal(code, 1, output);
  assert.match(output, new RegExp(`${engine.script.source}(:|", line )\\d+`));
  assert.equal((await scenarioIn(engine, scenario)).code, 0);
});

eachEngine("a frame that never ends is a hang, and the game can be restarted", async (engine) => {
  await using game = await playingIn(engine, { engine: { hang: "5s" }, game: { stop_timeout: "1s" } });
  const { message } = await game.peer.callError("engine/step", { frames: 5, keys: ["F2"] });
  assert.match(message, /the game hangs/);
  if (engine.kind === "pygame") assert.match(message, /game\.py:\d+.*spin/s);
  assert.match((await game.attention()).summary, /hangs/);
  assert.match((await game.peer.callError("engine/get", { path: engine.path("x") })).message, /hangs/);
  const { pid } = (await game.peer.call("host/status")).game;
  await game.peer.call("host/game", { action: "restart" });
  await waitUntilGone(pid);
  assert.equal((await game.step()).frame, 1);
});

eachEngine("the game's own adapter gets the frames that it needs", async (engine) => {
  await using game = await playingIn(engine, {
    game: { adapter: true, env: { FIXTURE: "adapter" } },
    adapters: { port: 0 },
  });
  const { ticks } = await game.peer.call("game/ticks");
  const settled = await game.get("ticks");
  assert.ok(settled - ticks <= 1, `${ticks}, then ${settled}`);
  assert.equal((await game.peer.call("game/ticks")).ticks, ticks + 1);
  const steps = [{ call: "engine/step", args: { keys: ["F4"] } }, { wait: "game/pong" }];
  const { results } = await game.peer.call("host/batch", { steps });
  assert.match(JSON.stringify(results[1]), new RegExp(`"ticks":${await game.get("ticks")}\\b`));
});

eachEngine("with realtime the game runs by itself, at its fps, and ends when the host stops it", async (engine) => {
  await using game = await playingIn(engine, {
    engine: { realtime: true, fps: 30, watch: watching(engine, "ticks", "elapsed", "x") },
  });
  const first = await game.step({ frames: 0 });
  await waitFor("frames", async () => await game.get("ticks") > first.watch.ticks + 10);
  const { watch } = await game.step({ frames: 6, keys: ["ArrowRight"] });
  assert.equal(watch.x, 6);
  assert.ok(Math.abs(watch.elapsed - first.watch.elapsed - (watch.ticks - first.watch.ticks) / 30) < 0.002);
  await game.peer.call("host/game", { action: "stop" });
  assert.equal((await game.peer.call("host/status")).game.killed, undefined);
});
