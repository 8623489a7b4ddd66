import assert from "node:assert/strict";
import { attentionFault, crashFault, hangFault, isSame, nameFor } from "../../src/explore/fault.ts";

const crash = (text: string, how = "exited with code 1", stream = "stderr") =>
  crashFault(how, text.split("\n").map((line) => ({ stream, text: line })));

Deno.test("a script error is known by its file and line, whatever its message holds", () => {
  const at = (line: number, message: string) =>
    attentionFault(`Script error at res://ui/shop.gd:${line}: ${message}\ntrace`);
  assert.ok(isSame(at(12, "index 7 of <Node#311>"), at(12, "no key 'sword'")));
  assert.ok(!isSame(at(12, "index 7"), at(13, "index 7")));
  assert.equal(nameFor(at(12, "")), "error-ui-shop-gd-12");
});

Deno.test("attention without a place is known by its words, without numbers, addresses, paths and quotes", () => {
  const lost = (rest: string) => attentionFault(`Lost unit ${rest}`);
  assert.ok(
    isSame(lost(`7 at 0x7f3a9c, "Ada", -1.5 in /tmp/a1/save`), lost(`120 at 0x55e0ff, "Bob", 3 in /tmp/zz/save`)),
  );
  assert.ok(!isSame(lost("7"), attentionFault("Lost town 7")));
});

Deno.test("a loop that never ends is one hang at any of its lines, and another loop is another", () => {
  const at = (line: number) =>
    attentionFault(`The game hangs at main.lua:${line}: a frame has not ended after 2s. Restart it now`);
  assert.ok(isSame(at(40), at(43)));
  assert.ok(!isSame(at(40), at(90)));
  assert.equal(at(40).summary, "The game hangs at main.lua:40: a frame has not ended after 2s");
});

Deno.test("a crash is known by the innermost place of the game's own in its trace", () => {
  const python = (folder: string, caller: number) =>
    `Traceback (most recent call last):\n  File "${folder}/game.py", line ${caller}, in <module>\n` +
    `  File "${folder}/bag.py", line 8, in take\n  File "/usr/lib/python3.11/random.py", line 373, in choice\nIndexError: empty`;
  const traces = [
    [python("/tmp/a/copy", 30), "crash-bag-py-8"],
    [`TypeError: x is null\n    at take (/tmp/a/bag.js:8:3)\n    at main (/tmp/a/game.js:30:1)`, "crash-bag-js-8"],
    [`game: src/bag.c:8: take: Assertion 'n > 0' failed.`, "crash-src-bag-c-8"],
    [`Unhandled exception. System.Exception: no\n   at Bag.Take() in C:\\game\\Bag.cs:line 8`, "crash-bag-cs-8"],
    [`bad index\n    (procedure "take" line 8)\n    (file "game.tcl" line 30)`, "crash-procedure-take-8"],
    [`Exception in thread "main" java.lang.Error\n\tat a.Bag.take(Bag.java:8)`, "crash-bag-java-8"],
  ];
  for (const [trace, name] of traces) assert.equal(nameFor(crash(trace)), name);
  assert.ok(isSame(crash(python("/tmp/a/copy", 30)), crash(python("/tmp/b/copy", 55))));
  assert.equal(crash(python("/tmp", 30)).summary, "The game exited with code 1: IndexError: empty");
});

Deno.test("a crash without a trace is known by its signal and its last complaint, and not by what it printed before", () => {
  assert.ok(isSame(crash("out of range: 12"), crash("loading\nout of range: 7")));
  assert.ok(!isSame(crash("out of range: 12"), crash("no such level")));
  const silent = (printed: string, signal: string) => crash(printed, `was ended by ${signal}`, "stdout");
  assert.ok(isSame(silent("jumped", "SIGSEGV"), silent("fired", "SIGSEGV")));
  assert.ok(!isSame(silent("jumped", "SIGSEGV"), silent("jumped", "SIGABRT")));
});

Deno.test("a segmentation fault is not blamed on the last line of a log, or of a terminal's screen", () => {
  for (const stream of ["stdout", "stderr"]) {
    const { summary, isBare } = crash("entered the cellar", "was ended by SIGSEGV", stream);
    assert.deepEqual([summary, isBare], ["The game was ended by SIGSEGV", true]);
  }
  assert.equal(crash("fatal: no map", undefined, "stdout").summary, "The game exited with code 1: fatal: no map");
});

Deno.test("faults that say nothing of their place are told apart by their scenes, which a replay does not know", () => {
  const [replayed, inShop, inCave] = [undefined, 1, 2].map((scene) => ({ ...hangFault("no answer"), scene }));
  assert.deepEqual([isSame(inShop, inCave), isSame(inShop, replayed), isSame(replayed, inCave)], [false, true, true]);
});
