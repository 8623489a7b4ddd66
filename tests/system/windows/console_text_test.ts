import assert from "node:assert/strict";
import { Echoes, PaintedText } from "../../../src/system/windows/console_text.ts";

Deno.test("what a pseudo-console paints reads as lines, wherever it is cut", () => {
  const painted = "\x1b[?25l\x1b[2J\x1b[m\x1b[H\x1b]0;C:\\game.exe\x07Up\r\nAda\x1b[3Cjoined\x1b[K\x1b[4;3Hlast\r\n";
  for (let cut = 0; cut <= painted.length; cut++) {
    const text = new PaintedText(50);
    assert.equal(text.read(painted.slice(0, cut)) + text.read(painted.slice(cut)), "Up\nAda   joined\n\n  last\n");
  }
});

Deno.test("a typed line is taken out once, also behind a prompt, and an equal reply stays", () => {
  const echoes = new Echoes();
  assert.equal(echoes.without("> "), "> ");
  echoes.expect("ping\n");
  assert.equal(["pi", "ng\n", "ping\n"].map((it) => echoes.without(it)).join(""), "ping\n");
  echoes.expect("list\n");
  assert.equal(["li", "ves: 3\n", "list\n"].map((it) => echoes.without(it)).join(""), "lives: 3\n");
});
