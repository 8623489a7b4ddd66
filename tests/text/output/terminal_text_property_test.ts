import assert from "node:assert/strict";
import * as fc from "fast-check";
import { plainText } from "../../../src/text/output/plain_text.ts";
import { terminalText } from "../../../src/text/output/terminal_text.ts";
import { hostileText, RUNS } from "../../support/property.ts";

Deno.test("a program's output reads as a terminal shows it in the end", () => {
  for (
    const [written, shown] of [
      ["10%\r50%\r100%\ndone\n", "100%\ndone\n"],
      ["Downloading\r\x1b[KDone\r\n", "Done\r\n"],
      ["Downloading\x1b[2K\x1b[1GDone", "Done"],
      ["Downloading\r           \rDone", "Done"],
      ["abcdef\rXY", "XYcdef"],
      ["work |\b/\b-\bok", "work ok"],
      ["N\bNA\bAM\bME\bE", "NAME"],
      ["a: 1%\nb: 1%\n\x1b[2A\x1b[Ka: done\n\x1b[Kb: done\n", "a: done\nb: done\n"],
      ["\x1b[01;31m\x1b[Kred\x1b[m\x1b[K \x07\x1b]8;;http://a\x1b\\link\x1b]8;;\x1b\\", "red link"],
      ["first\n\x1b[H\x1b[2Jsecond", "first\nsecond"],
      ["🎲🎲\rx", "x🎲"],
      ["\0\0line\na\0b\0", "line\na\0b\0"],
      ["\u200fשלום  \n", "\u200fשלום  \n"],
    ]
  ) assert.equal(terminalText(written), shown, JSON.stringify(written));
});

const piece = fc.oneof(
  fc.stringMatching(/^[a-z ]{1,6}$/),
  fc.constantFrom("\r", "\b", "\r\n", "\x1b[31m", "\x1b]0;title\x07", "\x1b[K", "\x1b[1K", "\x1b[2K", "\x1b[J"),
  fc.tuple(fc.constantFrom("", 0, 1, 2, 5), fc.constantFrom(..."ACDFGPX")).map(([count, it]) => `\x1b[${count}${it}`),
);

Deno.test("any edits of lines leave the same text as in a terminal emulator", async () => {
  const { Terminal } = (await import("@xterm/headless")).default;
  const trimmed = (rows: string[]) => rows.map((row) => row.trimEnd()).join("\n").trimEnd();
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20, size: "max" }), async (pieces) => {
      const terminal = new Terminal({ cols: 200, rows: 24, allowProposedApi: true });
      await new Promise<void>((resolve) => terminal.write(pieces.join(""), resolve));
      const rows = Array.from({ length: 24 }, (_, row) => terminal.buffer.active.getLine(row)!.translateToString());
      terminal.dispose();
      assert.equal(trimmed(terminalText(pieces.join("")).split("\n")), trimmed(rows));
    }),
    RUNS,
  );
});

Deno.test("no text keeps an escape code, however its pieces would join", async () => {
  const broken = fc.constantFrom("\x1b", "\x1b[", "\x9b", "[2J", "\x1b[0m", "\x1b]0;", "\x07", "\u200e", "\b");
  await fc.assert(
    fc.property(fc.array(fc.oneof(broken, piece, hostileText)), (pieces) => {
      const left = [...plainText(pieces.join("")) + terminalText(pieces.join(""))];
      assert.deepEqual(left.filter((character) => "\x1b\x9b".includes(character)), []);
    }),
    RUNS,
  );
});

Deno.test("a few bytes cannot ask for a great many cells", () => {
  for (const unit of ["\x1b[999999999Cx\n", "\x1b[2Kx", "\x1b[50000Gx\n"]) {
    assert.ok(terminalText(unit.repeat(10_000)).length < 5 * 10_000 * unit.length + 65_536);
  }
});
