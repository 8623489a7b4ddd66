// Images that steps name by their files, and the pictures that a batch gives back.
import assert from "node:assert/strict";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture } from "../../src/picture/picture.ts";
import { IMAGE as IMAGE_PARAM } from "../../src/screen/tools/params.ts";
import { commandsIn } from "../cli/client_runs.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { Folder } from "../support/folder.ts";
import { echoing } from "./stand_in.ts";

const PNG = await encodePng(blankPicture({ width: 2, height: 2 }));
const DOOR = { mimeType: "image/png", data: PNG.toString("base64") };
const ANY = { file: "door.png", any_colours: true };
const finding = (args: object) => ({ call: "world/spawn", args });

Deno.test("a file for an image", async (t) => {
  await using host = await startAdapterHost({
    tools: {
      // The game gives the arguments back.
      "world/spawn": {
        game: true,
        tags: ["trait:record=screen"],
        params: { image: IMAGE_PARAM, wait: { type: "object", optional: true } },
      },
      "a/door": { steps: [finding({ image: { file: "door.png" }, wait: { image: { file: "door.png" } } })] },
      "a/any": { steps: [finding({ image: ANY, wait: { image: ANY } })] },
      "a/own": { steps: [echoing({ image: { file: "door.png" }, wait: { image: { file: "none.png" } } })] },
      "a/named": { params: { name: "string" }, steps: [finding({ image: { file: "{{name}}" } })] },
      "a/passed": { params: { wait: "object" }, steps: [finding({ wait: "{{wait}}" })] },
    },
  });
  host.folder.write("door.png", PNG);
  const peer = await host.connect();
  const refusal = async (tool: string, args: object) => (await peer.callError(tool, args)).message;

  await t.step("is read by a steps tool, also inside a wait", async () => {
    assert.deepEqual(await peer.call("a/door"), { image: DOOR, wait: { image: DOOR } });
  });

  await t.step("keeps the any_colours beside it", async () => {
    const image = { ...DOOR, any_colours: true };
    assert.deepEqual(await peer.call("a/any"), { image, wait: { image } });
  });

  await t.step("reaches a tool that takes no image as it is written", async () => {
    assert.deepEqual(await peer.call("a/own"), { image: { file: "door.png" }, wait: { image: { file: "none.png" } } });
  });

  await t.step("is never chosen by an agent", async () => {
    const wait = { image: { file: "door.png" } };
    assert.match(await refusal("a/named", { name: "door.png" }), /"image" names its file with a placeholder/);
    assert.deepEqual(await peer.call("a/passed", { wait }), { wait });
    assert.match(await refusal("host/batch", { steps: [finding({ wait })] }), /"wait.image" .* a batch reads none/);
  });

  await t.step("lies beside the scenario that names it, and stays out of its report", async () => {
    const steps = [{ ...finding({ image: { file: "near.png" } }), expect: { image: { mimeType: "image/png" } } }];
    host.folder.write("tests/near.png", PNG);
    host.folder.write("tests/a.test.json", JSON.stringify({ steps }));
    await commandsIn(host.folder).ok("test", "tests/a.test.json", "--report", "report");
    assert.match(host.folder.read("report/index.html")!, /near\.png/);
    assert.ok(!host.folder.read("report/index.html")!.includes(DOOR.data));
  });
});

Deno.test("a missing image is told with its line before any game starts", async () => {
  using folder = new Folder();
  const step = (list: string) =>
    `[[${list}]]\ncall = "screen/press"\nargs.keys = ["a"]\nargs.wait.image = { file = "door.png" }\n`;
  folder.write("gabp.toml", `[game]\ncommand = ["sh"]\n[screen]\nkind = "window"\n${step(`tools."a/b".steps`)}`);
  folder.write("a.test.toml", step("steps"));
  const { run, fails } = commandsIn(folder);
  await fails(2, /a\.test\.toml:4: step 1: "wait.image" names "door.png", which does not exist/, "test");
  assert.match((await run("check")).stderr, /gabp\.toml:8: Warning: .*step 1: "wait.image" names "door.png"/);
  folder.write("door.png", PNG);
  assert.doesNotMatch((await run("check")).stderr, /door/);
});

Deno.test(`a batch with pictures = "last"`, async (t) => {
  await using host = await startAdapterHost({ limits: { message_size: "1MiB" } });
  const peer = await host.connect();
  const picture = (data: string) => ({ mimeType: "image/png", data, width: 1, height: 1 });
  const batch = async (...steps: object[]) => (await peer.call("host/batch", { steps, pictures: "last" })).results;

  await t.step("gives the last that there is, and all else that the steps said", async () => {
    const steps = [
      { id: "a", ...echoing({ ...picture("AAAA"), changed: false }) },
      echoing({ shots: [picture("BBBB")], n: 1 }),
      echoing(picture("CCCC")),
      echoing({ first: "{{a.data}}" }),
    ];
    const results = [{ changed: false }, { shots: [{}], n: 1 }, picture("CCCC"), { first: "AAAA" }];
    assert.deepEqual(await batch(...steps), results);
    const failure: object = await peer.callError("host/batch", {
      steps: [...steps, { call: "no/such" }],
      pictures: "last",
    });
    assert.deepEqual("data" in failure && failure.data, { results });
    assert.equal((await peer.call("host/batch", { steps })).results[0].data, "AAAA");
  });

  await t.step("takes a terminal's screen for a picture, but for text that was asked for", async () => {
    const screen = { text: "rows", cursor: { x: 0, y: 0 } };
    assert.deepEqual(await batch(echoing(screen), echoing({ ...screen, read: true }), echoing(screen)), [
      {},
      { text: "rows", read: true },
      screen,
    ]);
  });

  await t.step("does not count dropped pictures against the size of a message", async () => {
    const again = echoing(picture("{{a.data}}"));
    const results = await batch({ id: "a", ...echoing(picture("A".repeat(400_000))) }, again, again, again);
    assert.deepEqual(results.map(({ data = "" }) => data.length), [0, 0, 0, 400_000]);
  });
});
