import { cpSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";

/** A temporary folder, for `using`. */
export class Folder {
  readonly path: string;

  constructor(files: Record<string, string | Uint8Array> = {}, where: Deno.MakeTempOptions = {}) {
    this.path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "gabp-test-", ...where }));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  static copyOf(source: string) {
    const folder = new Folder();
    cpSync(source, folder.path, { recursive: true, dereference: true });
    return folder;
  }

  file(name: string) {
    return join(this.path, name);
  }

  write(name: string, content: string | Uint8Array, options?: Deno.WriteFileOptions) {
    Deno.mkdirSync(dirname(this.file(name)), { recursive: true });
    Deno.writeFileSync(
      this.file(name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
      options,
    );
    return this.file(name);
  }

  /** The file's text, or `undefined` while there is no such file. */
  read(name: string) {
    try {
      return Deno.readTextFileSync(this.file(name));
    } catch {
      return undefined;
    }
  }

  [Symbol.dispose]() {
    // On Windows, a process that is just ending still holds its working folder.
    rmSync(this.path, { recursive: true, maxRetries: 10 });
  }
}
