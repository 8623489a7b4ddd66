// An image that a model's API refuses stays in the conversation, and fails every later request too.
import type { ContentBlock, GetPromptResult, InputRequest, ReadResourceResult } from "@modelcontextprotocol/server";
import type { Limits } from "../service/limits.ts";
import type { FittedImage, Image } from "./fit_image.ts";

/** Claude's API takes no more in a request. */
const MOST_IMAGES = 100;

type Contents = ReadResourceResult["contents"][number];

/** A tool's result in which every image is one that models take, or else is replaced by the reason why not. */
export async function fitToolResult<T extends { content: ContentBlock[] }>(result: T, limits: Limits): Promise<T> {
  if (!result.content.some(imageInBlock)) return result;
  const fits = await fitAll(result.content.map(imageInBlock), limits);
  return { ...result, content: result.content.flatMap((block, at) => blocksFor(block, fits.get(at))) };
}

/** The same for a prompt. */
export async function fitPrompt({ messages }: GetPromptResult, limits: Limits): Promise<GetPromptResult> {
  const fits = await fitAll(messages.map(({ content }) => imageInBlock(content)), limits);
  return {
    messages: messages.flatMap(({ role, content }, at) =>
      blocksFor(content, fits.get(at)).map((content) => ({ role, content }))
    ),
  };
}

/** The same for a resource. */
export async function fitResource({ contents }: ReadResourceResult, limits: Limits): Promise<ReadResourceResult> {
  const fits = await fitAll(contents.map(imageInContents), limits);
  return { contents: contents.flatMap((each, at) => fits.has(at) ? contentsFor(each, fits.get(at)!) : [each]) };
}

/** The same for what a game asks the client's model. A message may hold only one block, so no note is added. */
export async function fitQuestion(request: InputRequest, limits: Limits): Promise<InputRequest> {
  if (request.method !== "sampling/createMessage") return request;
  const { messages } = request.params;
  const blocks = messages.flatMap(({ content }) => content) as ContentBlock[];
  const fits = await fitAll(blocks.map(imageInBlock), limits);
  const fit = (block: unknown): ContentBlock =>
    blocksFor(block as ContentBlock, fits.get(blocks.indexOf(block as ContentBlock)))[0];
  const fitted = messages.map((it) => ({
    ...it,
    content: Array.isArray(it.content) ? it.content.map(fit) : fit(it.content),
  }));
  return { ...request, params: { ...request.params, messages: fitted } } as InputRequest;
}

/** By their places. The images of one result share `limits.image_size`, and what the small ones leave goes to the rest. */
async function fitAll(places: (Image | undefined)[], limits: Limits): Promise<Map<number, FittedImage>> {
  const fits = new Map<number, FittedImage>();
  const images = places.flatMap((image, at) => image ? [{ image, at }] : []);
  if (images.length === 0) return fits;
  const { fitImage, leftOut } = await import("./fit_image.ts");
  for (const { at } of images.splice(MOST_IMAGES)) fits.set(at, leftOut(`a result holds at most ${MOST_IMAGES}`));
  let room = limits.image_size;
  for (const [done, { image, at }] of images.sort((a, b) => a.image.data.length - b.image.data.length).entries()) {
    const fit = await fitImage(image, room / (images.length - done));
    room -= fit.image?.data.length ?? 0;
    fits.set(at, fit);
  }
  return fits;
}

function imageInBlock(block: ContentBlock): Image | undefined {
  return block.type === "image" ? block : block.type === "resource" ? imageInContents(block.resource) : undefined;
}

function imageInContents(contents: Contents): Image | undefined {
  const { mimeType = "" } = contents;
  return "blob" in contents && /^image\//i.test(mimeType) ? { mimeType, data: contents.blob } : undefined;
}

function blocksFor(block: ContentBlock, fit: FittedImage | undefined): ContentBlock[] {
  if (fit === undefined) return [block];
  if (block.type === "resource") return contentsFor(block.resource, fit).map((resource) => ({ ...block, resource }));
  const { image, note } = fit;
  return [...image ? [{ ...block, ...image }] : [], ...note ? [{ type: "text" as const, text: note }] : []];
}

function contentsFor(contents: Contents, { image, note }: FittedImage): Contents[] {
  return [
    ...image ? [{ ...contents, mimeType: image.mimeType, blob: image.data }] : [],
    ...note ? [{ uri: contents.uri, mimeType: "text/plain", text: note }] : [],
  ];
}
