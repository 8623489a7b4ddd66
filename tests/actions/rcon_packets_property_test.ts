import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { encodePacket, PacketDecoder } from "../../src/actions/rcon/packets.ts";
import { packet } from "../fixtures/rcon_server.ts";
import { cuts, hostileText, pieces, RUNS } from "../support/property.ts";

const packets = fc.array(fc.record({ id: fc.integer(), type: fc.integer(), body: fc.uint8Array({ maxLength: 120 }) }));

/** What the decoder makes of some chunks: the packets, and then the error if there was one. */
function decode(chunks: Iterable<Uint8Array>, largestBody: number) {
  const decoder = new PacketDecoder(largestBody);
  const seen: unknown[] = [];
  try {
    for (const chunk of chunks) for (const it of decoder.push(chunk)) seen.push({ ...it, body: [...it.body] });
  } catch (error) {
    assert.match((error as Error).message, /^it announced a packet of -?\d+ bytes$/);
    seen.push((error as Error).message);
  }
  return seen;
}

Deno.test("RCON packets come out as they went in, up to the largest body, however the bytes are split", async () => {
  await fc.assert(
    fc.property(packets, cuts, fc.integer({ min: 0, max: 20 }), (sent, sizes, largest) => {
      const bytes = Buffer.concat(sent.map(({ id, type, body }) => packet(id, type, body)));
      const kept = sent.map((it) => ({
        ...it,
        body: [...it.body].slice(0, largest),
        overflowed: it.body.length > largest,
      }));
      assert.deepEqual(decode(pieces(bytes, sizes), largest), kept);
    }),
    RUNS,
  );
});

Deno.test("damaged RCON bytes give the same packets and the same error in any split", async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.property(packets, fc.uint8Array(), damage, cuts, (sent, tail, changes, sizes) => {
      const bytes = Buffer.concat([...sent.map(({ id, type, body }) => packet(id, type, body)), tail]);
      for (const [at, value] of changes) bytes[at % (bytes.length || 1)] = value;
      assert.deepEqual(decode(pieces(bytes, sizes), 64), decode([bytes], 64));
    }),
    RUNS,
  );
});

Deno.test("any text is sent as exactly one RCON packet", async () => {
  await fc.assert(
    fc.property(fc.nat(), hostileText, (id, text) => {
      assert.deepEqual(Buffer.from(encodePacket(id, 2, text)), packet(id, 2, text));
    }),
    RUNS,
  );
});
