import { extname } from "node:path";
import { HostError } from "../service/host_error.ts";
import { BoundedBytes } from "../text/bounded_bytes.ts";
import { own } from "../text/json.ts";
import { messageOf, quote, withoutErrorNumber } from "../text/wording.ts";
import type { ActionContext, ActionKind, Producer } from "./action.ts";
import { filePathProblems } from "./checks.ts";
import { confinedPath } from "./confined_path.ts";

const MIME_TYPES: Record<string, string> = {
  ".csv": "text/csv",
  ".html": "text/html",
  ".json": "application/json",
  ".md": "text/markdown",
  ".mp3": "audio/mpeg",
  ".ogg": "audio/ogg",
  ".svg": "image/svg+xml",
  ".wav": "audio/wav",
  ".xml": "application/xml",
  ".zip": "application/zip",
};

/** Reads a file. */
export const FILE: ActionKind<{ file?: string }> = {
  key: "file",
  keys: {
    file: { description: "A file to read.", type: "string", minLength: 1 },
  },
  worksWithoutGame: true,
  templates: ({ file }) => ({ file }),
  problems: ({ path, entry }) => filePathProblems([...path, "file"], entry.file),
  needs: ({ file }) => [{ key: "file", file }],
  load: async () =>
    (await import("./output_runner.ts")).outputRunner(({ entry }, context) => fileProducer(entry.file!, context)),
};

function fileProducer(file: string, { manifest }: ActionContext): Producer {
  const locate = confinedPath(file, manifest);
  return async (args, call, capacity) => {
    const { path, shown } = await locate(args);
    const content = new BoundedBytes(capacity);
    try {
      // Opening a named pipe would wait for a writer, for ever.
      if (!(await Deno.stat(path)).isFile) throw new Error("it is not a plain file");
      for await (const chunk of (await Deno.open(path)).readable) {
        content.add(chunk);
        if (content.overflowed || call.reason !== undefined) break;
      }
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) throw new HostError("no-resource", `there is no file ${quote(shown)}`);
      const cause = withoutErrorNumber(messageOf(error));
      throw new HostError("failed", `the file ${quote(shown)} cannot be read: ${cause}`);
    }
    const mimeType = own(MIME_TYPES, extname(path).toLowerCase());
    return { bytes: content.bytes(), overflowed: content.overflowed, mimeType };
  };
}
