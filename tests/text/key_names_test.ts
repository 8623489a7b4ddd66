import assert from "node:assert/strict";
import { chordName, KeyNameError, NAMED_KEYS, parseChord } from "../../src/text/key_names.ts";

Deno.test("a key's name is read in any letter case, and a character as it is", () => {
  for (const name of NAMED_KEYS) assert.deepEqual(parseChord(name.toUpperCase()), [name]);
  for (const key of ["a", "A", "+", " ", "é", "漢", "😀"]) assert.deepEqual(parseChord(key), [key]);
  assert.deepEqual(["space", "UP", "Ctrl", "e\u0301"].flatMap(parseChord), [" ", "ArrowUp", "Control", "é"]);
});

Deno.test("a chord has its modifiers first, however it is written", () => {
  const chords = {
    "ctrl+S": "Control+s",
    "s + Shift + Control": "Control+Shift+s",
    "Control++": "Control++",
    "Alt+A": "Alt+A",
    "w+a": "w+a",
    "Shift+space": "Shift+Space",
  };
  for (const [text, name] of Object.entries(chords)) assert.equal(chordName(parseChord(text)), name);
});

Deno.test("an unknown key is refused with the nearest name", () => {
  const advice = {
    Entr: /did you mean "Enter"/,
    "Control+Escpe": /unknown key "Escpe": did you mean "Escape"/,
    "C-s": /did you mean "Control\+s"/,
    "Ctrl-S": /did you mean "Ctrl\+S"/,
    "hjkl hjkl": /text to screen\/type/,
    "Control+": /unknown key/,
    "\x1b": /unknown key/,
    "": /unknown key/,
  };
  for (const [text, pattern] of Object.entries(advice)) {
    assert.throws(() => parseChord(text), (error) => error instanceof KeyNameError && pattern.test(error.message));
  }
});
