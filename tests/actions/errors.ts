import assert from "node:assert/strict";

export const BAD_ARGUMENTS = -32602;
export const NO_RESOURCE = -32300;
export const OUTSIDE = -32301;
export const UNAVAILABLE = -32401;
export const FAILED = -32402;
export const TIMED_OUT = -32403;

/** Checks the code and the message of an error, and returns the message. */
export async function assertError(error: Promise<{ code: number; message: string }>, code: number, cause: RegExp) {
  const got = await error;
  assert.match(got.message, cause);
  assert.equal(got.code, code, got.message);
  return got.message;
}
