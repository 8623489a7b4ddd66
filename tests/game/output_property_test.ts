import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { encodeAdapterLine, parseAdapterLine } from "../../src/adapter_link/line.ts";
import { ConsoleReply } from "../../src/console/reply.ts";
import { eventFrame } from "../../src/gabp/messages.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";
import { OutputReader } from "../../src/text/output/output_reader.ts";
import { cuts, hostileText, pieces, RUNS } from "../support/property.ts";

function read(bytes: Uint8Array, sizes: number[], limits = DEFAULT_LIMITS) {
  const found: unknown[][] = [];
  const reader = new OutputReader({
    limits,
    encodings: ["utf-8", "gbk"],
    onLine: (text) => found.push(["line", text]),
    adapter: { isOn: () => true, receive: (json, wasCut) => found.push(["adapter", json, wasCut]) },
  });
  for (const piece of pieces(bytes, sizes)) reader.push(piece);
  reader.end();
  return found;
}

const noise = fc.array(
  fc.oneof(
    fc.constantFrom("\n", "\r\n", "\r", "@gabp ", "\n@gabp {", "\x1b[31m", "\x1b]0;", "\ufeff", "> ").map((text) =>
      Buffer.from(text)
    ),
    hostileText.map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 30 }),
  ),
  { maxLength: 25 },
).map((parts) => Buffer.concat(parts));

Deno.test("any output gives the same bounded lines, however it is split", async () => {
  const limits = { ...DEFAULT_LIMITS, line_length: 20, message_size: 40 };
  await fc.assert(
    fc.property(noise, cuts, (bytes, sizes) => {
      const lines = read(bytes, sizes, limits);
      assert.deepEqual(lines, read(bytes, [bytes.length + 1], limits));
      for (const [kind, text] of lines) assert.ok(String(text).length <= (kind === "line" ? 21 : 40));
    }),
    RUNS,
  );
});

Deno.test("a run of adapter lines reads the same together as byte by byte", async () => {
  const line = fc.tuple(
    fc.constantFrom("@gabp ", "@gabp ", "@gabp ", "@gabp ", "@gabp", "\ufeff@gabp ", ""),
    fc.oneof(fc.uint8Array({ maxLength: 8 }), hostileText, fc.constant("é".repeat(2000))),
    fc.constantFrom("\n", "\n", "\n", "\n", "\r\n"),
  );
  await fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      const bytes = Buffer.concat(lines.flat().map((part) => Buffer.from(part as string)));
      assert.deepEqual(read(bytes, [bytes.length + 1]), read(bytes, [1]));
    }),
    RUNS,
  );
});

Deno.test("any value stays inside its one adapter line", async () => {
  await fc.assert(
    fc.property(fc.oneof(fc.jsonValue({ maxDepth: 4 }), hostileText), cuts, (payload, sizes) => {
      const message = { type: "event", channel: "a/b", payload };
      assert.doesNotMatch(encodeAdapterLine(message), /[\r\x85\u2028\u2029]/);
      const [[kind, json], ...others] = read(Buffer.from(encodeAdapterLine(message)), sizes);
      assert.deepEqual([kind, others], ["adapter", []]);
      assert.equal(JSON.stringify(parseAdapterLine(json as string, 128)), JSON.stringify(message));
    }),
    RUNS,
  );
});

Deno.test("chat on one line cannot forge an adapter line, not even past the length at which it is cut", async () => {
  await fc.assert(
    fc.property(hostileText, cuts, (chat, sizes) => {
      const line = `<a> ${chat.replaceAll("\n", "\r")}@gabp {"type":"hello"}\n`;
      assert.deepEqual(read(Buffer.from(line), sizes, { ...DEFAULT_LIMITS, line_length: 20 }).map(([kind]) => kind), [
        "line",
      ]);
    }),
    RUNS,
  );
});

Deno.test("whatever stands as an event's payload, the frame for clients is that event and no more", async () => {
  const piece = fc.constantFrom(...'"\\,:{}-.0 1e\n', '"a"', '"a":', "true", "null");
  const nearlyFlat = fc.array(piece, { maxLength: 5 }).map((pieces) => `{"a":${pieces.join("")}}`);
  const tail = fc.constantFrom("", ',"seq":9', '},{"a":1', "]", " ");
  await fc.assert(
    fc.property(fc.oneof(fc.json(), hostileText, nearlyFlat), tail, (text, tail) => {
      const message = parseAdapterLine(`{"type":"event","channel":"a/b","payload":${text.toWellFormed()}${tail}}`, 128);
      if (message.type !== "event") return;
      const [headers, ...rest] = eventFrame({ ...message, payload: message.payload, seq: 0 }).split("\r\n\r\n");
      const body = rest.join("\r\n\r\n");
      const { id: _, payload, ...envelope } = JSON.parse(body);
      assert.deepEqual(envelope, { v: "gabp/1", type: "event", channel: "a/b", seq: 0 });
      assert.equal(JSON.stringify(payload), JSON.stringify(JSON.parse(JSON.stringify(message.payload))));
      assert.equal(parseInt(headers.slice("Content-Length: ".length)), Buffer.byteLength(body));
    }),
    RUNS,
  );
});

Deno.test("any adapter line is a message of its type, or is refused with a cause", async () => {
  const type = fc.constantFrom(
    "hello",
    "result",
    "error",
    "progress",
    "event",
    "state",
    "attention",
    "ask",
    "call",
    "__proto__",
  );
  const fields = fc.dictionary(
    fc.constantFrom("id", "channel", "state", "summary", "tools", "progress", "type"),
    fc.jsonValue(),
  );
  const shaped = fc.tuple(type, fields).map(([type, fields]) => JSON.stringify({ type, ...fields }));
  await fc.assert(
    fc.property(fc.oneof(shaped, hostileText, fc.json()), (json) => {
      const message = parseAdapterLine(json, 6);
      if (message.type === "bad") assert.notEqual(message.cause, "");
      else if (["result", "error", "progress", "ask"].includes(message.type)) {
        assert.ok(Number.isInteger(JSON.parse(json).id));
      } else assert.equal(message.type, JSON.parse(json).type);
    }),
    RUNS,
  );
});

const MARKER = { stem: "gabp00n", word: "gabp00n2x", line: "echo gabp00n2x" };
const ENDINGS = {
  marker: [{ marker: "echo {{marker}}" }, "echo gabp00n2x\ngabp00n2x\n", ""],
  until: [{ until: /^THE END$/ }, "THE END\n", "THE END\n"],
  prompt: [{ prompt: "game% " }, "game% ", ""],
} as const;

function reply(way: keyof typeof ENDINGS, bytes: Uint8Array, sizes: number[]) {
  const ending = { quiet: 0, stream: "stdout", drain: 0, gap: 0, ...ENDINGS[way][0] } as const;
  const reply = new ConsoleReply(
    "the command",
    { ending, capacity: 1 << 20, streams: ["stdout"], marker: way === "marker" ? MARKER : undefined },
  );
  const reader = new OutputReader({ limits: DEFAULT_LIMITS, onLine: (_, line) => reply.line("stdout", line) });
  for (const piece of pieces(bytes, sizes)) {
    reader.push(piece);
    reply.unfinished("stdout", reader.unfinished);
  }
  return [reply.endedBy, Buffer.from(reply.captured().bytes).toString()];
}

Deno.test("a console reply is exactly the lines before its end, however the output is split and whatever follows", async () => {
  const line = fc.string({ unit: fc.constantFrom(..."ab >%é测\t") });
  const way = fc.constantFrom("marker", "until", "prompt");
  await fc.assert(
    fc.property(way, fc.array(line), noise, cuts, (way, lines, after, sizes) => {
      const output = `the command\r\n${lines.map((text) => `\x1b[1m${text}\x1b[0m\r\n`).join("")}${ENDINGS[way][1]}`;
      const expected = lines.map((text) => `${text}\n`).join("") + ENDINGS[way][2];
      assert.deepEqual(reply(way, Buffer.concat([Buffer.from(output), after]), sizes), [way, expected]);
    }),
    RUNS,
  );
});
