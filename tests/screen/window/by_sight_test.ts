// Reading and pointing in a real window, as an agent does it over MCP.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Agent } from "../../mcp/agent.ts";
import { runHost } from "../../support/host_process.ts";
import { linux, program, testNeeding } from "../../support/needs.ts";

const GAME = `
  option add *font {Helvetica -24}
  wm geometry . 1200x600
  place [label .said -text "Score: 100"] -x 40 -y 20
  set n 0
  foreach {text x y} {"Save as" 40 100 Save 400 100 Buy 40 200 Buy 400 200} {
    place [button .b[incr n] -text $text -command [list .said configure -text "Pressed $n"]] -x $x -y $y
  }
  place [canvas .c -width 500 -height 100 -background white] -x 600 -y 400
  foreach {colour x} {red 20 orange 200} {
    .c create oval $x 20 [expr $x + 40] 60 -fill $colour -tags $colour
    .c bind $colour <1> [list .said configure -text "Hit $colour"]
  }
  bind . <m> {.c move red 330 10}
`;
const run = {
  manifest: { game: { command: ["wish", "game.tcl"] }, screen: { kind: "window", pause: true } },
  files: { "game.tcl": GAME },
};
const NEEDS = [linux(), program("Xvfb"), program("wish")];

testNeeding(NEEDS, "an agent over MCP", async (t) => {
  await using agent = await Agent.onStdio(run);
  const call = (name: string, args: object): Promise<any> =>
    agent.client.callTool({ name: `screen_${name}`, arguments: { ...args } }, { timeout: 120_000 });
  const plain = async (name: string, args: object) => (await call(name, { look: false, ...args })).structuredContent;

  await t.step("pays for less than 20 kB of tools, and is told the cheap way", async () => {
    const { tools } = await agent.client.listTools();
    assert.ok(tools.some(({ name }) => name === "screen_play"));
    assert.ok(JSON.stringify(tools).length < 20_000);
    assert.match(agent.client.getInstructions()!, /read the screen, point at a label by its text, wait for a word/);
  });

  await t.step("reads lines with their boxes in the scaled picture, and gets no picture", async () => {
    const { content, structuredContent: { text, lines } } = await call("read", {});
    assert.deepEqual(content.map(({ type }: any) => type), ["text"]);
    assert.match(text, /^Score: 100\nSave as\nSave\nBuy\nBuy/);
    const { x, width } = lines[2];
    assert.ok(x > 400 * 1024 / 1200 && x + width < 500 * 1024 / 1200, JSON.stringify(lines[2]));
  });

  await t.step("takes no number for another, though a region cuts it", async () => {
    const { at } = await plain("wait", { text: "100", timeout: 0 });
    const region = [0, 0, at.x + Math.round(at.width * 2 / 3), 60];
    assert.equal((await plain("wait", { text: "Score: 10", region, timeout: 0 })).matched, false);
  });

  await t.step("clicks a whole label before a part of one, and chooses among equals", async () => {
    assert.equal((await plain("click", { text: "save", wait: { text: "Pressed 2" } })).matched, true);
    assert.equal((await call("click", { text: "Buy" })).isError, true);
    assert.match(
      (await plain("click", { text: "Buy", index: 1, wait: { text: "Pressed 4" }, read: true })).text,
      /^Pressed 4\n/,
    );
  });

  await t.step("clicks an image after it has moved, and not its like in another colour", async () => {
    const { mimeType, data } = (await call("look", { region: [525, 355, 44, 44] })).content.find((it: any) => it.data);
    await plain("press", { keys: "m", wait: { until: "change" } });
    assert.equal((await plain("click", { image: { mimeType, data }, wait: { text: "Hit red" } })).matched, true);
    const like = {
      image: { mimeType, data, any_colours: true },
      region: [660, 360, 60, 40],
      wait: { text: "Hit orange" },
    };
    assert.equal((await plain("click", like)).matched, true);
  });
});

testNeeding(NEEDS, "the skill file of a game with a screen teaches the cheap way", async () => {
  const { stdout } = await runHost({ ...run, args: ["skill"] });
  for (const tip of [/`screen_read`, or `read: true/, /Point by text/, /`wait: \{"text"/, /`pictures: "last"`/]) {
    assert.match(stdout, tip);
  }
});
