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

const SEEDS = [1, 2, 3, 4, 5];

Deno.test("a button is clicked in a fresh game, although any play before mends its fault", async () => {
  for (const seed of SEEDS) {
    const { findings } = await exploreModel(
      () => {
        let [steps, isPlaying] = [-1, false];
        return {
          texts: () => isPlaying ? ["The road", `Steps ${steps}`] : ["Play", "Continue", "Help me"],
          play(move, label) {
            if (label === "Continue" && steps === -1) return crash("no save");
            steps += Number(isPlaying || label !== undefined || move.kind === "key");
            isPlaying = isPlaying ? keyOf(move) !== "Escape" : steps >= 0;
          },
        };
      },
      KEYS,
      seed,
      1,
      300,
    );
    assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [["Continue"]]);
  }
});

Deno.test("a scene with no end of new numbers does not starve the menus", async () => {
  const menus: Record<string, string[]> = {
    Title: ["Market", "Options"],
    Options: ["Title", "Controls", "Sound"],
    Controls: ["Options", "Keyboard", "Gamepad"],
    Gamepad: ["Controls", "Rumble"],
  };
  for (const seed of SEEDS) {
    const { findings } = await exploreModel(
      () => {
        let [page, goods] = ["Title", [0, 0, 0]];
        const stalls = () => ["salt", "tea", "silk"].map((name, at) => `Buy ${name} ${goods[at]}`);
        return {
          texts: () => page === "Market" ? stalls() : [`The ${page} page`, ...menus[page]],
          play(_move, label) {
            if (label === "Rumble") return crash("no pad");
            if (page === "Market") goods = goods.map((count, at) => count + Number(label === stalls()[at]));
            else if (label === "Market" || label! in menus) page = label!;
          },
        };
      },
      KEYS,
      seed,
      1,
      250,
    );
    assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [["Options", "Controls", "Gamepad", "Rumble"]]);
  }
});

Deno.test("the way through one level is tried on the next", async () => {
  const way = ["Up", "Space", "Left"];
  for (const seed of SEEDS) {
    const { searched } = await exploreModel(
      () => {
        let [level, stage] = [1, 0];
        return {
          texts: () => ["The tower", "A cold wind", `Level ${level}`, ["Stairs", "Door", "Hall"][stage]],
          play(move) {
            stage = keyOf(move) === way[stage] ? stage + 1 : move.kind === "key" ? 0 : stage;
            if (stage === way.length) [level, stage] = [level + 1, 0];
            if (level === 12) return crash("no such level");
          },
        };
      },
      KEYS,
      seed,
    );
    assert.ok(searched < 250, `${searched} moves`);
  }
});

Deno.test("a label is clicked six times in a row, although only its first click shows", async () => {
  for (const seed of SEEDS) {
    const { findings } = await exploreModel(
      () => {
        let row = 0;
        return {
          texts: () => ["The pond", "Feed", "Wash", row === 0 ? "It waits" : "It eats"],
          play(move, label) {
            row = label === "Feed" ? row + 1 : label ? 0 : row;
            if (row === 6 && move.kind === "click") return crash("too full");
          },
        };
      },
      KEYS,
      seed,
      1,
      200,
    );
    assert.deepEqual(findings.map(({ moves }) => inWords(moves)), [Array(6).fill("Feed")]);
  }
});
