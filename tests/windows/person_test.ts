import assert from "node:assert/strict";
import { waitFor } from "../support/wait.ts";
import { lookUntil, TkProgram } from "../support/windowed.ts";
import { servedOnWindows, windowsTest } from "../support/windows.ts";
import { personAt } from "../web/person.ts";

windowsTest("a person's keys and buttons stay down until the page is gone", async () => {
  using game = new TkProgram();
  const manifest = { game: { command: game.command }, screen: { kind: "window" } };
  await using it = await servedOnWindows({ manifest, args: ["--ui-port", "0"] });
  await lookUntil(it.peer, "the game", ({ size }) => size === "300x200");
  await waitFor("the focus", async () => await game.do("focus -force .; update; focus") === ".");
  {
    using person = await personAt(it.host);
    // The button comes first, since Wine lets go of keys whenever the pointer is put somewhere.
    person.send({ type: "button", button: "left", isDown: true, x: 20, y: 30 });
    await game.heard("press 1 20 30 .");
    person.keys("+Control +ArrowLeft -Control");
    await game.heard("up Control_L");
    await game.do("update");
    assert.deepEqual(game.said.splice(0), ["press 1 20 30 .", "down Control_L .", "down Left .", "up Control_L"]);
  }
  await game.heard("up Left");
  assert.deepEqual(game.said, ["release 1 20 30", "up Left"]);
}, { desktop: true });
