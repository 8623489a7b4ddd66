import assert from "node:assert/strict";
import { parse } from "smol-toml";
import { commandsIn } from "../../cli/client_runs.ts";
import { PYGAME } from "../../support/engines.ts";
import { Folder } from "../../support/folder.ts";
import { loop, NO_DEVICES, pygameTest } from "../../support/pygame.ts";

/** `$n` counts the runs, and `$word` is another in each. The mouse is on, and each line of input brings `then`. */
const game = (first: string, then = "") => ({
  game: {
    command: [
      "sh",
      "-c",
      `echo >> runs; n=$(($(wc -l < runs))); word=$(echo $n | tr 0-9 a-j); stty -echo; printf '\\033[?1000h\\033[?1006h'
      ${first}; while read line; do ${then || ":"}; done`,
    ],
    stop: { signal: "SIGTERM" },
  },
  screen: { kind: "terminal" },
});
const step = (call: string, args: string, more = "") => `\n[[steps]]\ncall = "screen/${call}"\nargs = ${args}\n${more}`;
const wait = (sought: string) => step("wait", `{ ${sought}, timeout = 2 }`);
const ENTER = step("press", `{ keys = "Enter" }`);
const READY = step("wait", `{ text = "Ready" }`);

async function loosened(manifest: object, text: string, file = "a.test.toml", files = {}) {
  using folder = new Folder({ "gabp.json": JSON.stringify(manifest), [file]: text, ...files });
  const { code, stdout, stderr } = await commandsIn(folder).run("test", "--loosen");
  const replayed = code === 0 ? (await commandsIn(folder).run("test")).code : undefined;
  return { code, replayed, said: stdout + stderr, text: folder.read(file)! };
}

/** They mostly wait, so they do that together. */
const CASES: Record<string, () => Promise<void>> = {
  async "of several texts only those that vary go, and a text whose number varies keeps the rest"() {
    const { code, replayed, said, text } = await loosened(
      game(`printf 'Ready\\nMines: 10\\nGold: %s Level: 1\\nMeet Mr %s\\n' $n $word`),
      READY + wait(`texts = ["Mines: 10", "Gold: 99 Level: 1", "Meet Mr Zed"]`),
    );
    assert.equal(text, READY + wait(`texts = ["Mines: 10", "Gold:", "Level: 1"]`), said);
    assert.deepEqual([code, replayed], [0, 0]);
    assert.match(said, /narrowed the text "Gold: 99 Level: 1" to "Gold:" and "Level: 1"\n +took out the text "Meet/);
  },
  async "a row of numbers that vary keeps only its words"() {
    const { said, text } = await loosened(
      game("echo Ready; echo St:$n Dx:9 Co:$n Lawful"),
      READY + wait(`texts = ["St:99 Dx:9 Co:99 Lawful"]`),
    );
    assert.equal(text, READY + wait(`texts = ["St:", "Dx:", "Co:", "Lawful"]`), said);
  },
  async "a step that is left with nothing goes, and a late one after it stays"() {
    const cells = step("look", "{ region = [0, 1, 3, 1] }", `expect = { text = "zzz" }\nwithin = "1s"\n`);
    const door = ENTER + step("wait", `{ text = "The door opens" }`);
    const { code, replayed, said, text } = await loosened(
      game(`printf 'Ready\\n%s\\n' $word`, "echo Wait; sleep 1; echo The door opens"),
      READY + wait(`pattern = "^z+$"`) + cells + door,
    );
    assert.equal(text, READY + door, said);
    assert.deepEqual([code, replayed], [0, 0]);
    assert.match(said, /removed screen\/look, which was step 3 on line 10/);
  },
  async "steps go from a list too, and an input loses only its wait"() {
    const steps = (...more: object[]) => [{ call: "screen/wait", args: { text: "Ready" } }, ...more];
    const zed = { text: "Zed", timeout: 1 };
    const before = steps({ call: "screen/wait", args: zed }, { call: "screen/press", args: { keys: "a", wait: zed } });
    const { said, text } = await loosened(game("echo Ready $word"), JSON.stringify({ steps: before }), "a.test.json");
    assert.deepEqual(JSON.parse(text).steps, steps({ call: "screen/press", args: { keys: "a" } }), said);
  },
  async "a click at a label that varies goes back to its point"() {
    const click = step("click", `{ text = "Zed", timeout = 1 }`, "# It was at x = 3, y = 1.\n");
    const { code, replayed, said, text } = await loosened(
      game(`printf 'Ready\\nMr %s\\n' $word`, `echo "$line" | grep -q '<0;4;2M' && echo Clicked`),
      READY + click + ENTER + step("wait", `{ text = "Clicked" }`),
    );
    assert.deepEqual({ ...(parse(text).steps as { args: object }[])[1].args }, { x: 3, y: 1 }, said);
    assert.deepEqual([code, replayed], [0, 0]);
  },
  async "what every replay shows otherwise, and in the same way, fails and leaves the file as it is"() {
    const before = READY + wait(`text = "Mr Zed"`) + ENTER + wait(`texts = ["Score:", "Score: 10"]`);
    const { code, said, text } = await loosened(game("echo Ready $word", "printf '\\033[2J\\033[HScore: 0'"), before);
    assert.deepEqual([code, text], [1, before], said);
    assert.match(said, /:14: step 4, screen\/wait: .*does not show "Score: 10"/);
  },
  async "a file that would be left with nothing that another game fails stays as it is"() {
    for (const more of ["", wait(`text = "Loading", gone = true`)]) {
      const before = wait(`text = "Mr Zed"`) + more;
      const { code, said, text } = await loosened(game("echo Mr $word"), before);
      assert.deepEqual([code, text], [1, before], said);
      assert.match(said, /nothing would be left to fail.*step 1, the text "Mr Zed"/);
    }
  },
};

Deno.test("--loosen takes out of a screen's checks what differs from run to run", async (t) => {
  const running = Object.entries(CASES).map(([name, run]) => [name, run()] as const);
  await Promise.allSettled(running.map(([, outcome]) => outcome));
  for (const [name, outcome] of running) await t.step(name, () => outcome);
});

pygameTest("--loosen gives a late text the game's time that it has taken, beside one that varies", async () => {
  const source = loop(
    "import random\nfont, frames, gold = pygame.font.Font(None, 14), 0, random.randrange(100, 10 ** 6)",
    `
    frames += 1
    screen.fill("black")
    screen.blit(font.render(f"Gold: {gold}", True, "white"), (0, 0))
    if frames > 500: screen.blit(font.render("Done", True, "white"), (0, 20))`,
  );
  const manifest = { game: { command: PYGAME.command, env: NO_DEVICES }, engine: { kind: "pygame" } };
  const waitFor = (gold: string) => step("wait", `{ texts = ["Done", "${gold}"] }`);
  const { said, text } = await loosened(manifest, waitFor("Gold: 7"), undefined, { "game.py": source });
  assert.equal(text, waitFor("Gold:"), said);
});
