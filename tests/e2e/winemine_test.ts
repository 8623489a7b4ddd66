import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { lookUntil, type pictureIn, RED, runOn } from "../support/windowed.ts";
import { servedOnWindows, windowsTest } from "../support/windows.ts";

const SQUARE = 16;

windowsTest("WineMine is played with the mouse, and set up through its menu and a dialog", async () => {
  const manifest = Deno.readTextFileSync(join(ROOT, "examples", "winemine", "gabp.toml"));
  await using served = await servedOnWindows({ manifest });
  const { peer } = served;
  await peer.subscribe("system/status");
  const fresh = await lookUntil(peer, "the board", ({ size }) => size === "154x201");
  const square = (picture: ReturnType<typeof pictureIn>, column: number, row: number) =>
    Array.from(
      { length: SQUARE ** 2 },
      (_, n) => picture.at(5 + column * SQUARE + n % SQUARE, 52 + row * SQUARE + (n >> 4)),
    );

  await peer.call("screen/click", { x: 30, y: 108, button: "right" });
  const flagged = await lookUntil(peer, "a flag", (it) => square(it, 1, 3).includes(RED));
  assert.deepEqual(square(flagged, 2, 3), square(fresh, 2, 3));
  await peer.call("screen/click", { x: 108, y: 156 });
  await lookUntil(peer, "an open square", (it) => `${square(it, 6, 6)}` !== `${square(fresh, 6, 6)}`);

  await peer.call("screen/click", { x: 20, y: 10 });
  await lookUntil(peer, "the menu", (it) => it.at(120, 130) === 0xffffff);
  await peer.call("screen/click", { x: 50, y: 134 });
  await lookUntil(peer, "the dialog", ({ size }) => size !== fresh.size);
  await peer.call("screen/type", { text: "12\t20\t33\n" });
  await lookUntil(peer, "the larger board", ({ size }) => size === `${154 + 11 * SQUARE}x${201 + 3 * SQUARE}`);

  await peer.call("screen/press", { keys: ["Alt+g", "x"] });
  await peer.nextEvent("system/status", ({ state }) => state === "exited");
  const saved = await runOn({}, "reg", "query", "HKCU\\Software\\Microsoft\\WinMine");
  const value = (name: string) => Number(new RegExp(`${name}\\s+REG_DWORD\\s+(\\w+)`).exec(saved)?.[1]);
  assert.deepEqual(["Height", "Width", "Mines"].map(value), [12, 20, 33]);
}, { desktop: true });
