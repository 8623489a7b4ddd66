// The whole search and its shrinking, on games without a process.
import assert from "node:assert/strict";
import { hangFault } from "../../src/explore/fault.ts";
import { type Move, secondsOf } from "../../src/explore/move.ts";
import { crash, exploreModel } from "./model_run.ts";

const KEYS = { keys: ["Left", "Right", "Up", "Down", "Space", "Enter", "Escape"] };
const keyOf = (move: Move) => move.kind === "key" ? move.key : undefined;
const inWords = (moves: Move[]) =>
  moves.map((move) =>
    move.kind === "key"
      ? [move.key, move.hold, move.times && `x${move.times}`].filter(Boolean).join(" ")
      : move.kind === "click"
      ? move.isByLabel && move.label
      : `${move.kind} ${secondsOf(move)}`
  );

Deno.test("a title that breaks when it is left alone for half a minute is one pause", async () => {
  const { findings } = await exploreModel(() => {
    let idle = 0;
    return {
      texts: () => ["Title"],
      play: (move) => (idle = move.kind === "pause" ? idle + move.seconds : 0) >= 30 ? crash("demo") : undefined,
    };
  }, KEYS);
  assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [["pause 30"]]);
});

Deno.test("a charge that overflows after ten seconds is one hold", async () => {
  const play = (move: Move) => keyOf(move) === "Space" && secondsOf(move) > 10 ? crash("charge") : undefined;
  const { findings } = await exploreModel(() => ({ texts: () => ["Cannon"], play }), KEYS);
  assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [["Space 10"]]);
});

Deno.test("a hang that shows at whichever key comes next is one fault", async () => {
  const { findings } = await exploreModel(
    () => {
      let [room, hangs] = [0, false];
      return {
        texts: () => [["Great hall", "Damp cellar"][room % 2]],
        play(move) {
          if (hangs && move.kind === "key") return { ...hangFault("unread"), isLate: true };
          hangs ||= keyOf(move) === "Up";
          room += Number(keyOf(move) === "Down");
        },
      };
    },
    KEYS,
    1,
    2,
  );
  assert.deepEqual(findings.map(({ moves }) => [inWords(moves)[0], moves.length]), [["Up", 2]]);
});

Deno.test("a click is named by the label that it meets on the shrunk way", async () => {
  const { findings } = await exploreModel(() => {
    let clicks = 0;
    return {
      texts: () => [clicks === 0 ? "Knock" : "Knock again"],
      play: (_move, label) => label && ++clicks === 2 ? crash("door") : undefined,
    };
  }, KEYS);
  assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [["Knock", "Knock again"]]);
});
