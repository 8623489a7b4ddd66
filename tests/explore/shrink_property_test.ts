import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Move } from "../../src/explore/move.ts";
import { byLabel, gathered, Shrinker } from "../../src/explore/shrink.ts";
import { RUNS } from "../support/property.ts";

const key = (name: string, hold?: number): Move => ({ kind: "key", key: name, hold });
const keysOf = (moves: Move[]) => moves.map((it) => it.kind === "key" ? it.key : it.kind);

/** `fails` is the game: it says whether the fault has come by the end of some moves. */
async function shrunk(moves: Move[], fails: (moves: Move[]) => boolean) {
  const trial = (tried: Move[]) => {
    const length = [...Array(tried.length + 1).keys()].find((it) => fails(tried.slice(0, it)));
    return Promise.resolve(length === undefined ? undefined : tried.slice(0, length));
  };
  const shrinker = new Shrinker((await trial(moves))!, trial, () => false);
  await shrinker.shrink();
  return shrinker.moves;
}

Deno.test("of any play, only the keys that the fault needs are left", async () => {
  const noise = fc.array(fc.constantFrom("x", "y", "z"), { maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(fc.array(noise, { minLength: 1, maxLength: 6 }), async (runs) => {
      const needed = runs.map((_, at) => String(at));
      const play = runs.flatMap((run, at) => [...run.map((it) => key(it, 1)), key(needed[at], 5)]);
      const fails = (moves: Move[]) => needed.every((it) => keysOf(moves).includes(it));
      assert.deepEqual(await shrunk(play, fails), needed.map((it) => key(it)));
    }),
    RUNS,
  );
});

Deno.test("a step into a menu is left out together with the step out of it", async () => {
  const fails = (moves: Move[]) => {
    const keys = keysOf(moves);
    const times = (name: string) => keys.filter((it) => it === name).length;
    return times("open") === times("close") && times("equip") === 1 && keys.at(-1) === "sell";
  };
  assert.deepEqual(keysOf(await shrunk(["open", "equip", "close", "sell"].map((it) => key(it)), fails)), [
    "equip",
    "sell",
  ]);
});

Deno.test("many presses become the shortest round hold that walks as far", async () => {
  const walked = (moves: Move[]) => moves.reduce((sum, it) => sum + (it.kind === "key" ? it.hold ?? 0.05 : 0), 0);
  const play = Array.from({ length: 9 }, () => key("Left", 0.2));
  assert.deepEqual(await shrunk(play, (moves) => walked(moves) >= 1.4), [key("Left", 1.5)]);
});

Deno.test("inputs that only let time pass become one pause", async () => {
  const lasted = (moves: Move[]) => moves.reduce((sum, it) => sum + (it.kind === "pause" ? it.seconds : 1), 0);
  const play = Array.from({ length: 12 }, (_, at) => key("abc"[at % 3], 1));
  assert.deepEqual(await shrunk(play, (moves) => lasted(moves) >= 9), [{ kind: "pause", seconds: 10 }]);
});

Deno.test("keys that are strewn between those of a count are left out in few trials", async () => {
  const play = Array.from({ length: 20 }, (_, at) => [key("a"), key("xyz"[at % 3]), key("a"), key("b")]).flat();
  let trials = 0;
  const shrinker = new Shrinker(play, (tried) => {
    trials++;
    return Promise.resolve(keysOf(tried).join("").match(/a.*?b/g)?.length === 20 ? tried : undefined);
  }, () => false);
  await shrinker.shrink(false);
  assert.ok(!keysOf(shrinker.moves).some((it) => "xyz".includes(it)) && trials < 250, `${trials} trials`);
});

Deno.test("a long row of taps of one key is one step", () => {
  const [a, b, held] = [key("a"), key("b"), key("a", 1)];
  assert.deepEqual(gathered([b, b, a, a, a, held, held, held]), [b, b, { ...a, times: 3 }, held, held, held]);
});

Deno.test("a tool keeps only the arguments that matter", async () => {
  const call = (args: Record<string, number>): Move => ({ kind: "tool", tool: "world/spawn", args });
  const fails = (moves: Move[]) => moves.some((it) => it.kind === "tool" && it.args.count === 0);
  assert.deepEqual(await shrunk([call({ x: 4, count: 0, y: 9 })], fails), [call({ count: 0 })]);
});

Deno.test("a click names its label without the arrow that marks it as chosen", () => {
  assert.deepEqual(byLabel({ kind: "click", x: 1, y: 2, label: "> New game <" }), {
    kind: "click",
    x: 1,
    y: 2,
    label: "New game",
    isByLabel: true,
  });
});
