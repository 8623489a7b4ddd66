import assert from "node:assert/strict";
import { LoginGuard } from "../../../src/actions/rcon/login_guard.ts";
import { Fault, type FaultKind } from "../../../src/actions/rcon/protocol.ts";

/** The seconds that a call, and the host itself, must wait after each failure. */
function waitsAfter(guard: LoginGuard, ...kinds: FaultKind[]) {
  return kinds.map((kind) => {
    guard.failed(new Fault(kind, ""), 0);
    return [guard.delayMs("asked", 0) / 1000, guard.delayMs("unasked", 0) / 1000];
  });
}

Deno.test("a refused password waits a minute, and then for a call", () => {
  assert.deepEqual(waitsAfter(new LoginGuard(), "unreachable", "silent", "refused"), [[0, 0], [0, 0], [60, Infinity]]);
});

Deno.test("a login that is met by hanging up is tried ever less often, but sooner where the password has worked", () => {
  const guard = new LoginGuard();
  assert.deepEqual(waitsAfter(guard, "unanswered", "unanswered", "unanswered"), [[4, 30], [8, 60], [15, 120]]);
  guard.succeeded();
  assert.deepEqual(waitsAfter(guard, "unanswered", "unanswered", "unanswered"), [[0, 0], [4, 4], [8, 8]]);
});
