import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { encodeFrame, FrameDecoder, FrameError } from "../../src/gabp/framing.ts";
import { parseRequest } from "../../src/gabp/messages.ts";
import { cuts, hostileText, pieces, RUNS } from "../support/property.ts";

/** The bodies, and then the error if there is one. */
function decode(bytes: Uint8Array, sizes: number[]) {
  const decoder = new FrameDecoder(() => ({ header: 120, body: 2000, bodyLimitName: "test" }));
  const found: string[] = [];
  try {
    for (const piece of pieces(bytes, sizes)) {
      decoder.push(piece);
      for (let body; (body = decoder.next()) !== undefined;) found.push(Buffer.from(body).toString("hex"));
    }
  } catch (error) {
    assert.ok(error instanceof FrameError, String(error));
    found.push(error.message);
  }
  return found;
}

Deno.test("any bodies come back whole, however their frames are split", async () => {
  const bodies = fc.array(fc.oneof(hostileText, fc.constant("Content-Length: 5\r\n\r\n")));
  await fc.assert(
    fc.property(bodies, cuts, (bodies, sizes) => {
      const bytes = Buffer.from(bodies.map((body) => encodeFrame(body)).join(""));
      assert.deepEqual(decode(bytes, sizes), bodies.map((body) => Buffer.from(body).toString("hex")));
    }),
    RUNS,
  );
});

Deno.test("any bytes give the same bodies and the same refusal, however they are split", async () => {
  const fragment = fc.oneof(
    fc.constantFrom(
      "Content-Length: ",
      "content-length:",
      "Content-Type: application/json",
      "\r\n",
      "\r\n\r\n",
      "\n",
      "\r",
      "{",
      "\ufeff",
    )
      .map((text) => Buffer.from(text)),
    fc.nat(12).map((length) => Buffer.from(String(length))),
    fc.string().map((body) => Buffer.from(encodeFrame(body))),
    fc.uint8Array({ maxLength: 4 }),
  );
  await fc.assert(
    fc.property(fc.array(fragment, { maxLength: 20 }), cuts, (fragments, sizes) => {
      const bytes = Buffer.concat(fragments);
      assert.deepEqual(decode(bytes, sizes), decode(bytes, [bytes.length + 1]));
    }),
    RUNS,
  );
});

Deno.test("any body is a request or a refusal with a message, and an id that is a string is echoed", async () => {
  const either = (usual: string) => fc.oneof(fc.constant(usual), fc.jsonValue());
  const envelope = fc.record({
    v: either("gabp/1"),
    id: either("a"),
    type: either("request"),
    method: either("a/b"),
    params: fc.jsonValue(),
  }, { requiredKeys: [] });
  await fc.assert(
    fc.property(envelope, fc.uint8Array(), (message, noise) => {
      const parsed = parseRequest(Buffer.from(JSON.stringify(message)), 8);
      if (typeof message.id === "string") assert.equal(parsed.id, message.id);
      for (const each of [parsed, parseRequest(noise, 8)]) {
        assert.ok("error" in each ? each.error.message !== "" : typeof each.params === "object");
      }
    }),
    RUNS,
  );
});
