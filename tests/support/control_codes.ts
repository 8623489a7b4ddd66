import assert from "node:assert/strict";

/** Text that would clear the screen, ring, retitle the window, and overwrite its own line. */
export const HOSTILE = "a\x1b[2J\x07\x1b]0;title\x07\x9b31m\r\x1bc\u202eb";

export function assertNoControls(text: string) {
  // deno-lint-ignore no-control-regex
  assert.doesNotMatch(text, /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]/);
}
