import assert from "node:assert/strict";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture } from "../../src/picture/picture.ts";
import { commandsIn } from "../cli/client_runs.ts";
import { Folder } from "../support/folder.ts";

const MANIFEST = `
[tools."a/say"]
params.text = "string"
shell = ["echo", "{{text}}"]
[tools."a/picture"]
file = "now.png"
output = "image"`;
const steps = (...all: string[]) => all.map((step) => `[[steps]]\n${step}\n`).join("");
const including = (file: string) => `include = "${file}"`;
const saying = (text: string, expected = text) => `call = "a/say"\nargs.text = "${text}"\nexpect.text = "${expected}"`;

Deno.test("included steps run in place, from their own folder, and a failure names their file and line", async () => {
  const picture = await encodePng(blankPicture({ width: 2, height: 2 }));
  using folder = new Folder({
    "gabp.toml": MANIFEST,
    "now.png": picture,
    "lib/title.png": picture,
    "lib/start.steps.toml": steps(`id = "me"\n${saying("Ada")}`, including("more/look.steps.json")),
    "lib/more/look.steps.json": `{"steps": [{"call": "a/picture", "looks_like": "../title.png"}]}`,
    "lib/bad.steps.toml": steps(saying("a"), saying("b", "c")),
    "a.test.toml": steps(
      including("lib/start.steps.toml"),
      saying("{{me.text}}", "Ada"),
      including("lib/start.steps.toml"),
    ),
    "b.test.toml": steps(saying("x"), including("lib/bad.steps.toml")),
    "c.test.toml": steps(`repeat = [\n{ include = "lib/bad.steps.toml" }]\nuntil.log = "never"`),
  });
  const { code, stdout } = await commandsIn(folder).run("test");
  assert.match(`${code} ${stdout}`, /^1 running 3 scenarios\na.test.toml \.\.\. ok \(5 steps/);
  assert.match(stdout, /^lib\/bad.steps.toml:5: step 3, a\/say: expected .* \(included from b.test.toml:6\)$/m);
  assert.match(stdout, /^lib\/bad.steps.toml:5: step 1, repeat: in round 1, its step 2.*from c.test.toml:3\)$/m);
});

Deno.test("a wrong include, or a wrong step in an included file, stops the run with that file and line", async () => {
  const cases: Record<string, [included: string, message: RegExp]> = {
    circle: [
      steps(saying("a"), including("circle.test.toml")),
      /:6: step 2: .*circle.test.toml → circle.steps.toml → circle.test/,
    ],
    link: [steps(including("here/link.steps.toml")), /:2: step 1: .*in a circle/],
    missing: [steps(including("no.steps.toml")), /:2: step 1: there is no file no.steps.toml to include/],
    key: [steps(`${including("a")}\nwithin = 1`), /:3: step 1: "within" does not go with "include"/],
    until: [steps(`repeat = [{ sleep = 1 }]\nuntil.include = "a"`), /:3: step 1: "until" is one step/],
    syntax: ["\n\nsteps = ", /:3: Not valid TOML/],
    empty: ["", /:1: The file has no steps/],
    shape: [
      steps(`repeat = [\n{ cal = "a/b" }]\nuntil.log = "a"`),
      /:3: step 1: unknown key "cal": did you mean "call"/,
    ],
    name: [steps(saying("a"), saying("{{who.text}}", "")), /:7: step 2: args.text uses \{\{who.text\}\}/],
    variable: [
      steps(`repeat = [{ sleep = 1 }]\nuntil.log = "{{env.GABP_NEVER_SET}}"`),
      /:3: step 1, "until": .*not set/,
    ],
  };
  using folder = new Folder({ "gabp.toml": MANIFEST });
  Deno.symlinkSync(".", folder.file("here"));
  for (const [name, [text]] of Object.entries(cases)) {
    folder.write(`${name}.steps.toml`, text);
    folder.write(`${name}.test.toml`, steps("sleep = 0", "sleep = 0", including(`${name}.steps.toml`)));
  }
  const { code, stdout, stderr } = await commandsIn(folder).run("test");
  assert.deepEqual([code, stdout], [2, ""]);
  for (const [name, [, message]] of Object.entries(cases)) {
    assert.match(
      stderr,
      new RegExp(`^${name}.steps.toml${message.source}.*\\(included from ${name}.test.toml:6\\)$`, "m"),
    );
  }
});
