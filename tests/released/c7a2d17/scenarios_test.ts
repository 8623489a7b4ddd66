import assert from "node:assert/strict";
import type { Folder } from "../../support/folder.ts";
import { program, testNeeding } from "../../support/needs.ts";
import { edit, run, standIn } from "./release.ts";

/** Runs scenarios that must all fail, and gives the step at which each did, by the start of its file's name. */
async function failedSteps(folder: Folder, place: string) {
  const stdout = await run(folder, `test ${place}`, 1);
  assert.match(stdout, /\b0 passed/);
  const failures = [...stdout.matchAll(/(\w+)\.test\.toml:\d+: step (\d+)/g)];
  return Object.fromEntries(failures.map(([, name, step]) => [name, Number(step)]));
}

Deno.test("scenarios with every key of c7a2d17 pass, in TOML and in JSON", async () => {
  using folder = standIn("town");
  assert.match(await run(folder, "test every_key.test.toml comments.test.json"), /\b2 passed/);
});

Deno.test("a terminal is like the screen that c7a2d17 stored of it", async () => {
  using folder = standIn("cellar");
  await run(folder, "test screens.test.toml");
});

testNeeding([program("Xvfb"), program("wish")], "a window is like the screens that c7a2d17 stored of it", async () => {
  using folder = standIn("board");
  await run(folder, "test screens.test.toml");
});

Deno.test("the scenarios that failed in c7a2d17 fail at the same steps", async () => {
  using town = standIn("town");
  assert.deepEqual(await failedSteps(town, "failing"), {
    attention: 1,
    check: 1,
    error: 1,
    expect: 1,
    host_task: 2,
    host_wait: 1,
    picture: 1,
    wait: 1,
  });
  using cellar = standIn("cellar");
  assert.deepEqual(await failedSteps(cellar, "failing"), { screen_wait: 1, text: 1 });
});

Deno.test("c7a2d17's recording of tools, events and tasks passes, and fails when the game is broken", async () => {
  using folder = standIn("town");
  await run(folder, "test recorded.test.toml");
  edit(folder, "game.ts", "acres: 40", "acres: 41");
  assert.deepEqual(await failedSteps(folder, "recorded.test.toml"), { recorded: 10 });
});

Deno.test("c7a2d17's recording of a terminal passes, and fails when the game is broken", async (t) => {
  using folder = standIn("cellar");
  await run(folder, "test recorded.test.toml");
  edit(folder, "game.ts", "holds silver", "holds copper");
  assert.deepEqual(await failedSteps(folder, "recorded.test.toml"), { recorded: 2 });

  await t.step("--loosen narrows a check only where it is marked as recorded", async () => {
    const recorded = folder.read("recorded.test.toml")!;
    const unmarked = recorded.replaceAll(" # as recorded", "");
    folder.write("unmarked.test.toml", unmarked);
    await run(folder, "test unmarked.test.toml --loosen", 1);
    assert.equal(folder.read("unmarked.test.toml"), unmarked);
    await run(folder, "test recorded.test.toml --loosen");
    assert.equal(folder.read("recorded.test.toml"), recorded.replace("holds silver", "holds"));
  });
});
