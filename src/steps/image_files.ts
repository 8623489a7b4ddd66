// An image among a tool's arguments is `{mimeType, data}`. Whoever may read files can name one in its place.
import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import { schemaFor } from "../schema/parameters.ts";
import type { Problem } from "../schema/problem.ts";
import { pathText } from "../schema/violations.ts";
import { HostError } from "../service/host_error.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { traitsOf } from "../service/traits.ts";
import { readSettingsFile } from "../system/files/read_file.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { messageOf, quote } from "../text/wording.ts";
import { type NamedFile, namedFiles } from "./named_files.ts";
import { allSteps } from "./nesting.ts";
import type { Step } from "./step.ts";

type Described = Pick<ToolDescriptor, "inputSchema" | "tags">;

const TEXT = { type: "string" };
const IMAGE = {
  type: "object",
  properties: { mimeType: TEXT, data: { ...TEXT, contentEncoding: "base64" }, any_colours: { type: "boolean" } },
};
/** A screen tool's listing leaves out what its `wait` holds, to stay short. These are the keys that JSON would misread. */
const WAIT: JsonSchema = {
  type: "object",
  properties: { text: TEXT, texts: { type: "array", items: TEXT }, pattern: TEXT, image: IMAGE },
};

/** The schema of an argument, or of a key inside one. */
export function schemaAt({ inputSchema, tags }: Described, [name, ...inside]: string[]): JsonSchema {
  const declared = schemaFor(name, inputSchema);
  // Without its name, a tool has only the traits that it tags, which a game's own screen/… tool does not.
  const isWait = name === "wait" && typesOf(declared).includes("object") && declared.properties === undefined &&
    traitsOf({ name: "", tags }).recordAs === "screen";
  return inside.reduce((schema, key) => schemaFor(key, schema), isWait ? WAIT : declared);
}

/** Whether a schema is that of an image, which has no `file` of its own. */
export function isImage({ properties = {} }: JsonSchema): boolean {
  return isObject(properties) && Object.keys(properties).every((key) => key !== "file") && "mimeType" in properties &&
    isObject(properties.data) && properties.data.contentEncoding === "base64";
}

/** The image in a file. The message of an error goes on from the argument's name. */
export async function readImage(file: string, folder: string): Promise<JsonObject> {
  const path = resolve(folder, file);
  let bytes: Buffer;
  try {
    if (!Deno.statSync(path).isFile) throw new Error("it is no file");
    bytes = Buffer.from(readSettingsFile(path));
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "does not exist" : `cannot be read (${messageOf(error)})`;
    throw new Error(`names ${quote(file)}, which ${cause}: save the image as ${path}`, { cause: error });
  }
  const facts = await (await import("../picture/image_file.ts")).inspectImage(bytes);
  if (facts === undefined) throw new Error(`names ${quote(file)}, which is no image: name a PNG file`);
  return { mimeType: `image/${facts.format}`, data: bytes.toString("base64") };
}

/** The arguments with `value` at a path of keys. */
export function withValueAt(args: unknown, [key, ...inside]: string[], value: unknown): JsonObject {
  const outer = isObject(args) ? args : {};
  return { ...outer, [key]: inside.length === 0 ? value : withValueAt(outer[key], inside, value) };
}

/** The arguments with an image for each of `files` that stands where the tool takes one. A batch has no `folder`. */
export async function withImages(
  args: JsonObject,
  files: NamedFile[],
  tool: Described,
  folder: string | undefined,
): Promise<JsonObject> {
  for (const { path, file } of files.filter(({ path }) => isImage(schemaAt(tool, path)))) {
    try {
      const { file: _, ...options } = path.reduce((outer, key) => outer[key] as JsonObject, args);
      args = withValueAt(args, path, { ...options, ...await imageOfStep(file, folder) });
    } catch (error) {
      throw new HostError("bad-arguments", `argument ${quote(pathText(path))} ${messageOf(error)}`);
    }
  }
  return args;
}

/** What would keep steps from their images, for those of their tools that are known beforehand. */
export async function imageProblems(
  steps: readonly Step[],
  tools: readonly (Described & { name: string })[],
  folder: string,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const { step: { call, args, source }, path: place } of allSteps(steps)) {
    const tool = tools.find(({ name }) => name === call);
    for (const { path, file } of namedFiles(args).filter(({ path }) => tool && isImage(schemaAt(tool, path)))) {
      await imageOfStep(file, source?.folder ?? folder).catch((error) =>
        problems.push({
          path: [...place, "args", ...path, "file"],
          message: `step ${Number(place[0]) + 1}: ${quote(pathText(path))} ${messageOf(error)}`,
        })
      );
    }
  }
  return problems;
}

async function imageOfStep(file: string, folder: string | undefined): Promise<JsonObject> {
  if (folder === undefined) throw new Error("names a file, and a batch reads none: give {mimeType, data}");
  // Neither an agent's argument nor a game's result may choose what is read.
  if (file.includes("{{")) throw new Error("names its file with a placeholder: write the name itself");
  return await readImage(file, folder);
}
