import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AllowedKeys } from "../../../src/screen/allowed_keys.ts";
import { HeldKeys } from "../../../src/screen/person/held_keys.ts";
import { HostError } from "../../../src/service/host_error.ts";
import { RUNS } from "../../support/property.ts";

const KEYS = ["Control", "Alt", "Shift", "a", "A", "s", "?", "/", "F4", "Tab"];
const list = fc.option(fc.subarray([...KEYS, "Control+s", "Alt+F4", "Control+Shift+a"]), { nil: undefined });
const changes = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.boolean()), { maxLength: 30 });

Deno.test("whatever a person presses, what is down in the game is allowed, and nothing stays down", async () => {
  await fc.assert(
    fc.property(list, changes, (listed, changes) => {
      const [allowed, keys, inGame] = [new AllowedKeys(listed, "window"), new HeldKeys(), new Set<string>()];
      for (const [name, isDown] of [...changes, ...KEYS.map((it) => [it, false] as const)]) {
        try {
          for (const change of isDown ? keys.press(name, allowed) : keys.release(name, allowed)) {
            assert.equal(inGame.has(change.key), !change.isDown);
            inGame[change.isDown ? "add" : "delete"](change.key);
          }
        } catch (error) {
          if (!(error instanceof HostError)) throw error;
        }
        if (inGame.size > 0) allowed.together([...inGame]);
      }
      assert.deepEqual([...inGame], []);
    }),
    { ...RUNS, numRuns: 10 * RUNS.numRuns },
  );
});

Deno.test("Shift is lifted for a sign that needs it on the person's layout, and not in the game", () => {
  const [allowed, keys] = [new AllowedKeys(undefined, "window"), new HeldKeys()];
  keys.press("Shift", allowed);
  assert.deepEqual(keys.press("/", allowed), [{ key: "Shift", isDown: false }, { key: "/", isDown: true }]);
  assert.deepEqual(keys.release("/", allowed), [{ key: "/", isDown: false }, { key: "Shift", isDown: true }]);
});
