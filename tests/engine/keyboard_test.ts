import assert from "node:assert/strict";
import { Keyboard } from "../../src/engine/keyboard.ts";

/** What the game gets for keys that go down (+) and up (-), with the text that each types after an equals sign. */
function inputsOf(changes: string) {
  const keyboard = new Keyboard();
  return changes.split(" ").flatMap((it) => keyboard.change(it.slice(1), it[0] === "+"))
    .map(({ key, down, text }) => `${down ? "+" : "-"}${key}${text === undefined ? "" : `=${text}`}`).join(" ");
}

Deno.test("a shifted character is its plain key inside Shift", () => {
  assert.equal(inputsOf("+A -A +? -?"), "+Shift +a=A -a -Shift +Shift +/=? -/ -Shift");
  assert.equal(inputsOf("+Shift +1 -1 -Shift"), "+Shift +1=! -1 -Shift");
});

Deno.test("Shift stays down for as long as any key needs it", () => {
  assert.equal(inputsOf("+Shift +A -Shift -A"), "+Shift +a=A -a -Shift");
  assert.equal(inputsOf("+A +B -A -B"), "+Shift +a=A +b=B -a -b -Shift");
});

Deno.test("characters and the numpad type text, and commands and named keys do not", () => {
  assert.equal(inputsOf("+é +Numpad7 +NumpadAdd"), "+é=é +Numpad7=7 +NumpadAdd=+");
  assert.equal(inputsOf("+Enter +Control +s -s -Control +s"), "+Enter +Control +s -s -Control +s=s");
});
