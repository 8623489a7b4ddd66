// The short form of `deno task bench trust`. It takes games whose time is frames, so that no load can change a play.
import assert from "node:assert/strict";
import { Developer } from "../../scripts/bench/trust/developer.ts";
import { copyAltered, copyGame, trialOf, TRUST_GAMES } from "../../scripts/bench/trust/trial.ts";
import { HEADLESS_GODOT, PYGAME } from "../support/engines.ts";
import { Folder } from "../support/folder.ts";
import { linux, testNeeding } from "../support/needs.ts";

const SHORT_FORM = [
  {
    game: "godot-action",
    lacks: HEADLESS_GODOT.lacks,
    bugs: [
      "a rock is worth 20, not 25",
      "the pause menu's title is a raw key",
      "the ship is a tenth slower",
      "the save is not written",
      "a script error when a rock is hit",
    ],
    changes: ["the menus move by 60 and 40 pixels"],
  },
  {
    game: "pygame",
    lacks: PYGAME.lacks,
    bugs: ["spikes take 2 health, not 3"],
    changes: ["New hero moves up by 30 pixels"],
  },
];

for (const { game, lacks, bugs, changes } of SHORT_FORM) {
  testNeeding(
    [linux(), ...lacks],
    `an unedited recording of ${game} passes, fails on a bug and bears a harmless change`,
    async (t) => {
      using folder = new Folder();
      const [developer, recorded, trial] = [new Developer(folder.file("home")), folder.file("recorded"), trialOf(game)];
      copyGame(game, recorded);
      await developer.record(recorded, { ...trial, play: trial.play.map((move) => ({ ...move, think: 0 })) });
      const replay = await developer.test(recorded);
      assert.ok(replay.hasPassed, replay.output);

      for (const [index, name] of [...bugs, ...changes].entries()) {
        await t.step(name, async () => {
          const altered = folder.file(String(index));
          copyAltered(recorded, altered, trial.bugs[name] ?? trial.changes[name]);
          const { hasPassed, output } = await developer.test(altered);
          assert.equal(hasPassed, changes.includes(name), output);
        });
      }
    },
  );
}

Deno.test("each game of the benchmark has five bugs and three harmless changes, which all fit its source", () => {
  using folder = new Folder();
  for (const game of TRUST_GAMES) {
    const [bugs, changes] = [trialOf(game).bugs, trialOf(game).changes].map((table) => Object.values(table));
    assert.ok(bugs.length >= 5 && changes.length >= 3, game);
    copyGame(game, folder.file(game));
    for (const replacement of [...bugs, ...changes]) {
      copyAltered(folder.file(game), folder.file("altered"), replacement);
    }
  }
});
