import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { decodePacket } from "../../../src/actions/rcon/quake/packets.ts";
import { QuakeSession } from "../../../src/actions/rcon/quake/session.ts";
import { outOfBand } from "../../fixtures/rcon_stand_ins.ts";
import { RUNS } from "../../support/property.ts";
import { faultIn, repliesIn, sentIn } from "./effects.ts";

const CHALLENGE = outOfBand("challenge rcon 4000000000\n\0");
const dialects = fc.constantFrom("quake" as const, "goldsrc" as const);
const print = (dialect: string, text: string) =>
  dialect === "quake" ? outOfBand("print\n", text) : outOfBand("l", text, "\0\0");

Deno.test("the text of a datagram comes out as it went in, in each dialect", async () => {
  const forms = fc.constantFrom(["print\n", "", "quake"], ["n", "\0", "quake"], ["l", "\0\0", "goldsrc"]);
  await fc.assert(
    fc.property(forms, fc.uint8Array({ min: 1 }), ([before, after, dialect], bytes) => {
      const text = Buffer.from(bytes);
      assert.deepEqual(decodePacket(outOfBand(before, text, after)), { kind: "print", dialect, text });
    }),
    RUNS,
  );
});

Deno.test("a reply is its parts in order, and ends at the marker's answer with no wait", async () => {
  const long = fc.string({ minLength: 1 }).map((it) => `>${it}`.padEnd(1000, it));
  await fc.assert(
    fc.property(
      dialects,
      fc.array(long, { minLength: 1 }),
      fc.integer({ min: 1, max: 12_000 }),
      (dialect, parts, capacity) => {
        const session = new QuakeSession(dialect, "pw", {});
        session.opened();
        session.received(CHALLENGE);
        const effects = session.command("list", capacity);
        const end = dialect === "quake" ? outOfBand("infoResponse\n") : CHALLENGE;
        // A double of the first challenge is no end.
        for (const datagram of [CHALLENGE, ...parts.map((part) => print(dialect, part)), end]) {
          if (!effects.some((it) => it.do === "close")) effects.push(...session.received(datagram));
        }
        const whole = parts.join("");
        assert.deepEqual(repliesIn(effects), [[whole.slice(0, capacity), whole.length > capacity]]);
        assert.equal(
          sentIn(effects)[0].toString("utf8", 4),
          dialect === "quake" ? "rcon pw list" : 'rcon 4000000000 "pw" list',
        );
      },
    ),
    RUNS,
  );
});

Deno.test("whatever comes, a command is sent once at most, and silence ends the session", async () => {
  const datagram = fc.oneof(
    fc.uint8Array(),
    fc.tuple(
      fc.constantFrom("", "l", "n", "print\n", "infoResponse", "challenge rcon 1", "lBad rcon_password."),
      fc.string(),
    )
      .map((pieces) => outOfBand(...pieces)),
  );
  await fc.assert(
    fc.property(dialects, fc.array(fc.option(datagram)), (dialect, events) => {
      const session = new QuakeSession(dialect, "pw", {});
      const effects = session.opened();
      for (const event of [...events, null, null, null, null]) {
        if (effects.at(-1)?.do === "ready") effects.push(...session.command("list", 100));
        if (effects.at(-1)?.do !== "close") {
          effects.push(...event === null ? session.timedOut() : session.received(event));
        }
      }
      assert.ok(sentIn(effects).filter((it) => it.includes("list")).length <= 1);
      assert.equal(repliesIn(effects).length + Number(faultIn(effects) !== undefined), 1);
    }),
    RUNS,
  );
});

Deno.test("a challenge that the server has forgotten is no wrong password", () => {
  const session = new QuakeSession("goldsrc", "pw", {});
  session.opened();
  session.received(CHALLENGE);
  session.command("list", 100);
  assert.equal(faultIn(session.received(print("goldsrc", "Bad rcon_password.\nBad challenge.\n"))), "rejected");
});

Deno.test("one marker that goes unanswered shortens the wait for a long reply only until another is answered", () => {
  const habits = {};
  const waits = [false, true, true].map((isAnswered) => {
    const session = new QuakeSession("quake", "pw", habits);
    session.opened();
    session.command("map", 10_000);
    const wait = session.received(print("quake", "x".repeat(1000))).find((it) => it.do === "wait");
    const end = isAnswered ? session.received(outOfBand("infoResponse\n")) : session.timedOut();
    assert.equal(repliesIn(end).length, 1);
    return wait?.ms;
  });
  assert.deepEqual(waits, [2000, 500, 5000]);
});
