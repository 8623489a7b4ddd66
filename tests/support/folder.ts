import { cpSync } from "node:fs";
import { dirname, join } from "node:path";

/** A temporary folder, for `using`. */
export class Folder {
  readonly path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "gabp-test-" }));

  constructor(files: Record<string, string | Uint8Array> = {}) {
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
    Deno.removeSync(this.path, { recursive: true });
  }
}
