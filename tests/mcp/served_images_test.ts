import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import gif from "omggif";
import { encodePng } from "../../src/picture/encode_png.ts";
import { encodeJpeg } from "../../src/picture/image_file.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { testNeeding } from "../support/needs.ts";
import { Agent, asking, GAME } from "./agent.ts";
import { BLUE, BMP, halves, image, RED, seen } from "./sample_images.ts";

function redAndBlueGif() {
  const file = Buffer.alloc(100);
  const writer = new gif.GifWriter(file, 2, 1, { palette: [RED, BLUE] });
  writer.addFrame(0, 0, 2, 1, [0, 1]);
  return file.subarray(0, writer.end());
}

async function convertsEverywhere(isCompiled: boolean) {
  using folder = new Folder();
  const files = { "a.bmp": BMP, "a.gif": redAndBlueGif(), "a.png": await encodePng(halves(4000, 2)) };
  const all = { ...files, "a.jpg": await encodeJpeg(halves(4000, 16)) };
  for (const [name, bytes] of Object.entries(all)) Deno.writeFileSync(folder.file(name), bytes);
  const shot = { description: "Shows.", output: "image" };
  const manifest = {
    tools: {
      "a/shot": { ...shot, params: { name: "string" }, file: "{{name}}" },
      "a/slow": { ...shot, file: "a.bmp", background: true },
    },
    resources: { "gabp://a/map": { file: "a.bmp" } },
    prompts: { look: { messages: [{ resource: "gabp://a/map" }] } },
  };
  await using agent = await Agent.onStdio({ folder, manifest, ...isCompiled && installExecutable(folder) });
  const shown = [];
  for (const name of Object.keys(all)) shown.push(await seen((await agent.result("a_shot", { name })).content[0]));
  assert.deepEqual(shown, ["image/png 2x1", "image/png 2x1", "image/png 2000x1", "image/jpeg 2000x8"]);

  const { task: { taskId } } = await agent.request("tools/call", { name: "a_slow", task: {} });
  const others = [
    (await agent.request("tasks/result", { taskId })).content[0],
    (await agent.client.readResource({ uri: "gabp://a/map" })).contents[0],
    (await agent.client.getPrompt({ name: "look" })).messages[0].content,
  ];
  for (const each of others) assert.equal(await seen(each), "image/png 2x1");
}

Deno.test("tools, tasks, resources and prompts all give images that models take", () => convertsEverywhere(false));

testNeeding([executable()], "the executable converts images too", () => convertsEverywhere(true));

Deno.test("so does a game's question to the client's model", async () => {
  await using agent = await Agent.onStdio({ manifest: { game: GAME } }, { capabilities: { sampling: {} } });
  agent.answer = () => ({ role: "assistant", model: "m", content: { type: "text", text: "Red." } });
  const messages = [{ role: "user", content: image(BMP, "image/bmp") }];
  await agent.result("test_write", asking("sampling", { messages, maxTokens: 9 }));
  assert.equal(await seen(agent.questions[0].messages[0].content), "image/png 2x1");
});
