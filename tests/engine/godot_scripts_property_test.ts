import assert from "node:assert/strict";
import * as fc from "fast-check";
import { rewriteScene, rewriteScript } from "../../src/engine/kinds/godot_scripts.ts";
import { RUNS } from "../support/property.ts";

const copyOf = (source: string) => rewriteScript(source, "s")?.text.replaceAll('preload("s")', "S") ?? source;

Deno.test("a call goes to its stand-in, with all that stands before its dot", () => {
  for (
    const [source, copy] of [
      ["func _ready(): randomize()", "func _ready(): S.randomize_all()"],
      ["\tdice[0].rng.randomize() # again\r\n", "\tS.randomize_one(dice[0].rng, ) # again\r\n"],
      ["var t := Time.get_ticks_msec() % 7", "var t := S.get_ticks_msec() % 7"],
      ["seed(Time.get_ticks_usec())", "seed(S.next_seed())"],
      ["seed_sown_at = Time.get_ticks_msec()", "seed_sown_at = S.get_ticks_msec()"],
      ["look_at(get_global_mouse_position())", "look_at(S.get_global_mouse_position(self))"],
      ["a/$Map/%Top.get_local_mouse_position()", "a/S.get_local_mouse_position($Map/%Top, )"],
      ['$"A b".get_local_mouse_position()', 'S.get_local_mouse_position($"A b", )'],
      ["%Map.get_local_mouse_position()", "S.get_local_mouse_position(%Map, )"],
      ["a/b.get_local_mouse_position()", "a/S.get_local_mouse_position(b, )"],
      ['-get_node(")").get_viewport().get_mouse_position()', '-S.get_mouse_position(get_node(")").get_viewport(), )'],
      ["return(a as Node2D).get_local_mouse_position()", "return S.get_local_mouse_position((a as Node2D), )"],
      ["f(get_local_mouse_position()).warp_mouse(a)", "f(S.get_local_mouse_position(self)).warp_mouse(a)"],
      ["\twhile a and b: c()", "\twhile (S.is_late and S.on_late_loop()) or a and b: c()"],
    ]
  ) assert.equal(copyOf(source), copy);
});

Deno.test("texts, comments and the game's own names are left alone", () => {
  for (
    const source of [
      `print("randomize()", 'a\\'Time.get_ticks_msec()') # randomize()`,
      `var help = """\nwhile you "wait"\n"""`,
      "func randomize(): pass\nfunc my_randomize(): deck.randomize(3)",
      "var look := hero.randomize()",
      "var at: Vector3 = Cursor.get_mouse_position() + get_mouse_position()",
      "Game.Time.get_ticks_msec()",
      "while next() as Node: pass",
      "thing \\\n\t.get_viewport().get_mouse_position()",
    ]
  ) assert.equal(rewriteScript(source, "s"), undefined, source);
});

Deno.test("a script in a scene stays one text, and its places are lines of the scene", () => {
  const scene = `[sub_resource]\nscript/source = "var a = \\"\\\\\\"\\"\nvar b = Time.get_ticks_usec()\n"\n`;
  assert.deepEqual(rewriteScene(scene, "s"), { text: scene.replace("Time", 'preload(\\"s\\")'), unsteady: [3] });
});

Deno.test("any script keeps its lines, its brackets and its own words in their order", () => {
  const piece = fc.constantFrom(
    ...["randomize()", ".randomize()", "get_global_mouse_position()", ".get_local_mouse_position()", "while "],
    ...["get_tree().quit(", "Input", ".warp_mouse(", "Time.get_ticks_msec", "RandomNumberGenerator.new()", "é"],
    ..."\n\t ()[]\"'#.$%/\\",
  );
  const count = (text: string, sign: string) => text.split(sign).length;
  const shape = (text: string) => [count(text, "\n"), count(text, "(") - count(text, ")"), count(text, "é")];
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      assert.deepEqual(shape(copyOf(pieces.join(""))), shape(pieces.join("")));
    }),
    RUNS,
  );
});
