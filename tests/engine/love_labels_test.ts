// deno-lint-ignore-file no-explicit-any
// The text that the LÖVE probe gives. Odd spellings tell it from text that was read from the picture.
import assert from "node:assert/strict";
import { playing, testLove } from "../support/love.ts";

async function linesOf(setup: string, draw: string) {
  await using game = await playing(`
    local g = love.graphics
    g.setNewFont(16)
    ${setup}
    function love.draw() g.push("all") ${draw} g.pop() end`);
  await game.step(10);
  return (await game.peer.call("screen/read")).lines as any[];
}

testLove("text has its box through transforms, wrapping, canvases and Text objects, once each", async () => {
  const lines = await linesOf(
    `local kept, fresh, object = g.newCanvas(100, 30), g.newCanvas(100, 30), g.newText(g.getFont(), "old")
    kept:renderTo(function() g.print("kept Il1", 5, 5) end)
    object:set("object O0")`,
    `g.setColor(0.3, 0.3, 0.3) g.print("shadow Il1", 12, 12) g.setColor(1, 1, 1) g.print("shadow Il1", 10, 10)
    g.printf({ { 1, 0, 0 }, "wrapped", { 0, 1, 0 }, " around" }, 200, 10, 100, "right")
    g.draw(kept, 10, 50)
    g.setCanvas(fresh) g.print("fresh Il1") g.setCanvas() g.draw(fresh, 150, 80, 0, 1.5) fresh:renderTo(g.clear)
    g.draw(object, love.math.newTransform(10, 120))
    local x = 150
    for letter in ("waveIl1"):gmatch(".") do g.print(letter, x, 130 + x % 3) x = x + g.getFont():getWidth(letter) end
    g.translate(20, 160) g.scale(2) g.print("  large\\nIl1", 5, 0)`,
  );
  const places = Object.fromEntries(lines.map(({ text, x, y }) => [text, [x, y]]));
  const { wrapped, around, ...others } = places;
  assert.equal(lines.length, 9, JSON.stringify(lines));
  assert.deepEqual(others, {
    "shadow Il1": [10, 10],
    "kept Il1": [15, 55],
    "fresh Il1": [150, 80],
    "object O0": [10, 120],
    "waveIl1": [150, 130],
    "large": [50, 160],
    "Il1": [30, 198],
  });
  for (const line of lines.filter(({ text }) => /wrapped|around/.test(text))) assert.equal(line.x + line.width, 300);
  assert.ok(around[1] > wrapped[1]);
});

testLove("text that cannot be seen is left out", async () => {
  const lines = await linesOf(
    `local unused, noise = g.newCanvas(), love.image.newImageData(150, 20)
    noise:mapPixel(function() return math.random(), math.random(), math.random(), 1 end)
    local cover = g.newImage(noise)`,
    `g.print("cleared", 0, 0) g.clear(0, 0, 0.5)
    g.print("off screen", 0, -50)
    unused:renderTo(function() g.print("on a canvas", 0, 20) end)
    g.print("under a picture", 0, 40) g.draw(cover, 0, 40)
    g.print("under a shape", 0, 60) g.print("Count 3", 160, 60) g.setColor(0, 0.5, 0) g.rectangle("fill", 0, 60, 320, 20)
    g.setColor(1, 1, 1, 0) g.print("transparent", 0, 80)
    g.setColor(0, 0, 0.5) g.print("as the background", 0, 100)
    g.setColor(1, 1, 1) g.print("Count 8", 160, 60)
    g.setScissor(0, 0, 5, 5) g.print("scissored", 0, 120) g.setScissor()
    g.setStencilTest("equal", 1) g.print("stencilled", 0, 140) g.setStencilTest()
    g.print("dimmed Il1", 0, 200) g.setColor(0, 0, 0, 0.6) g.rectangle("fill", 0, 190, 320, 50)`,
  );
  assert.deepEqual(lines.map(({ text }) => text), ["Count 8", "dimmed Il1"]);
});
