import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { LogCursor } from "../../src/game/log_cursor.ts";
import { LogFollower } from "../../src/game/log_follower.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";
import { fileAt, fits } from "../../src/system/files/log_files.ts";
import { OutputReader } from "../../src/text/output/output_reader.ts";
import { FakeClock } from "../support/clock.ts";
import { Folder } from "../support/folder.ts";
import { RUNS } from "../support/property.ts";

const APPEND = { append: true };

function follow(folder: Folder, pattern: string) {
  const clock = new FakeClock();
  const lines: string[] = [];
  const follower = new LogFollower(folder.file(pattern), { limits: DEFAULT_LIMITS, onLine: (it) => lines.push(it) });
  return {
    lines,
    saw: (line: string) => clock.advanceUntil(() => `${line} after ${lines}`, () => lines.includes(line)),
    [Symbol.dispose]() {
      follower.close();

      clock[Symbol.dispose]();
    },
  };
}

/** Makes a file look as if it had been written and read a while ago. */
function age(folder: Folder, name: string, seconds = 100) {
  const time = new Date(Date.now() - seconds * 1000);
  Deno.utimeSync(folder.file(name), time, time);
}

Deno.test("with * the newest match is followed, and no line is read twice", async () => {
  using folder = new Folder({ "a/chat_1.txt": "old\n", "a/chat_[2].txt": "older\n", "a/other.txt": "" });
  age(folder, "a/chat_[2].txt");
  using log = follow(folder, "*/chat_*.txt");
  folder.write("a/chat_1.txt", "one\n", APPEND);
  await log.saw("one");
  folder.write("a/other.txt", "not a match\n");
  folder.write("a/chat_1.txt", "last words", APPEND);
  age(folder, "a/chat_1.txt", 50);
  folder.write("b/chat_3.txt", "two\n");
  await log.saw("two");
  age(folder, "b/chat_3.txt", 50);
  folder.write("a/chat_[2].txt", "three\n", APPEND);
  await log.saw("three");
  Deno.renameSync(folder.file("a/chat_[2].txt"), folder.file("a/chat_4.txt"));
  folder.write("a/chat_4.txt", "four\n", APPEND);
  await log.saw("four");
  assert.deepEqual(log.lines, ["one", "last words", "two", "three", "four"]);
});

Deno.test("a UTF-16 log that is joined midway is read by the mark at its start", async () => {
  using folder = new Folder({ "chat.txt": Buffer.from("\ufeffold\r\n", "utf16le") });
  using log = follow(folder, "chat.txt");
  folder.write("chat.txt", Buffer.from("\ufeffZoë > hi\r\n", "utf16le"), APPEND);
  await log.saw("Zoë > hi");
  folder.write("chat.txt", "now in UTF-8, and longer than before\n");
  await log.saw("now in UTF-8, and longer than before");
  assert.equal(log.lines.length, 2);
});

Deno.test("a log is not held open between two looks", { ignore: Deno.build.os !== "linux" }, async () => {
  using folder = new Folder({ "game.log": "" });
  using log = follow(folder, "game.log");
  folder.write("game.log", `${"filler\n".repeat(100_000)}end\n`);
  await log.saw("end");
  const open = await Promise.all(
    [...Deno.readDirSync("/proc/self/fd")].map(({ name }) => Deno.readLink(`/proc/self/fd/${name}`).catch(() => "")),
  );
  assert.deepEqual([log.lines.length, open.includes(folder.file("game.log"))], [100_001, false]);
});

Deno.test("a log is read again when it is written anew, with the same text too, and not when it is touched", async () => {
  const long = "the same line\n".repeat(1000);
  const write = (text: string, options = {}) => (folder: Folder) => folder.write("log", text, options);
  const touch = (folder: Folder) => age(folder, "log", 0);
  for (
    const [before, change, isLaunch, count] of [
      ["started\n", write("started\n"), false, 1],
      [long, write(long), true, 1000],
      [`10:00\n${long}`, write(`10:05\n${long}more\n`), false, 1002],
      ["started\n", write("started\n", APPEND), true, 1],
      ["started\n", touch, true, 0],
    ] as const
  ) {
    using folder = new Folder({ log: before });
    age(folder, "log");
    const lines: string[] = [];
    const newReader = () => new OutputReader({ limits: DEFAULT_LIMITS, onLine: (text) => lines.push(text) });
    const cursor = new LogCursor((await fileAt(folder.file("log")))!, newReader);
    cursor.skipToEnd(undefined);
    cursor.expectsRewrite = isLaunch;
    // That read has set the time of access, and a write in the same tick of the clock would look like a touch.
    age(folder, "log");
    change(folder);
    for (let look = 0; look < 4; look++) cursor.advance((await fileAt(folder.file("log")))!);
    assert.equal(lines.length, count, `${before.slice(0, 20)} ${isLaunch}`);
  }
});

Deno.test("a name fits a pattern as it would a regular expression with .* for each *", async () => {
  const text = (units: string) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  await fc.assert(
    fc.property(text("ab"), text("ab*"), (name, pattern) => {
      assert.equal(fits(name, pattern), new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name));
    }),
    RUNS,
  );
});
