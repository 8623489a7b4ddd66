// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import gif from "omggif";
import { fitToolResult } from "../../src/mcp/images.ts";
import { encodePng } from "../../src/picture/encode_png.ts";
import { decodeImage, encodeJpeg, inspectImage } from "../../src/picture/image_file.ts";
import { pixelsOf } from "../../src/picture/picture.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { testNeeding } from "../support/needs.ts";
import { Agent, asking, GAME } from "./agent.ts";
import { base64, noise, painted, PIXEL } from "./sample_images.ts";

const [RED, BLUE] = [0xff0000, 0x0000ff];
const halves = (width: number, height: number) => painted(width, height, (x) => x < width / 2 ? RED : BLUE);
const image = (bytes: Uint8Array | string, mimeType = "image/png") => ({
  type: "image",
  mimeType,
  data: base64(bytes),
});

/** A red and a blue pixel. */
const BMP = Buffer.from(
  "424d3e0000000000000036000000280000000200000001000000010018000000000008000000" + "00".repeat(16) + "0000ffff00000000",
  "hex",
);

function redAndBlueGif() {
  const file = Buffer.alloc(100);
  const writer = new gif.GifWriter(file, 2, 1, { palette: [RED, BLUE] });
  writer.addFrame(0, 0, 2, 1, [0, 1]);
  return file.subarray(0, writer.end());
}

async function fit(blocks: any[], image_size = DEFAULT_LIMITS.image_size): Promise<any[]> {
  return (await fitToolResult({ content: blocks }, { ...DEFAULT_LIMITS, image_size })).content;
}

/** The type, the size, and whether it begins red and ends blue. */
async function seen({ mimeType, data, blob }: any) {
  const file = Buffer.from(data ?? blob, "base64");
  const picture = await decodeImage(file, (await inspectImage(file))!.format);
  const corners = [0, -1].map((at) => pixelsOf(picture).at(at)! & 0x808080);
  assert.deepEqual(corners, [0x800000, 0x000080]);
  return `${mimeType} ${picture.width}x${picture.height}`;
}

Deno.test("an image that models take goes byte for byte, under the type that its bytes have", async () => {
  const [png, jpeg] = [await encodePng(halves(2000, 4)), await encodeJpeg(halves(16, 16))];
  assert.deepEqual(await fit([image(png), image(jpeg), image(jpeg, "image/jpg")]), [
    image(png),
    image(jpeg, "image/jpeg"),
    image(jpeg, "image/jpeg"),
  ]);
});

Deno.test("an image that is too wide is scaled, and the model is told both sizes", async () => {
  const [png, note, jpeg] = await fit([
    image(await encodePng(halves(9000, 9))),
    image(await encodeJpeg(halves(2500, 20))),
  ]);
  assert.deepEqual([await seen(png), await seen(jpeg)], ["image/png 2000x2", "image/jpeg 2000x16"]);
  assert.match(note.text, /from 9000x9 to 2000x2/);
});

Deno.test("the images of a result share the limit, and small ones are left alone", async () => {
  const [large, small] = [image(await encodePng(noise(300, 300))), image(Buffer.from(PIXEL, "base64"))];
  for (const limit of [400_000, 20_000]) {
    const images = (await fit([large, small, large], limit)).filter(({ type }) => type === "image");
    assert.deepEqual([images.length, images[1]], [3, small]);
    const total = images.reduce((sum, { data }) => sum + data.length, 0);
    assert.ok(total <= limit && total > limit / 3, `${total} of ${limit}`);
  }
  assert.match((await fit([large], 10))[0].text, /left out.*limits\.image_size/);
  assert.match((await fit(Array(101).fill(small)))[100].text, /left out.*at most 100/);
});

Deno.test("what cannot be shown is replaced by the reason", async () => {
  const [png, jpeg] = [await encodePng(noise(40, 40)), await encodeJpeg(noise(40, 40))];
  const huge = Buffer.from(png);
  for (const at of [16, 20]) huge.writeUInt32BE(50_000, at);
  const cases: [any, RegExp][] = [
    [image(png.subarray(0, 500)), /PNG of 40x40 .* is cut short/],
    [image(jpeg.subarray(0, 1000)), /JPEG of 40x40 .* is cut short/],
    [image(BMP.subarray(0, 56)), /BMP .* cannot be read/],
    [image(huge), /50000x50000 .* too large to scale/],
    [image("<html>Not found</html>"), /22 bytes are not in a known format/],
    [image(`<svg xmlns="http://www.w3.org/2000/svg"><text>Ä</text></svg>`, "image/svg+xml"), /SVG[^]*<text>Ä/],
  ];
  for (const [block, reason] of cases) {
    const [only, ...rest] = await fit([block]);
    assert.deepEqual([only.type, rest], ["text", []]);
    assert.match(only.text, reason);
  }
});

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
