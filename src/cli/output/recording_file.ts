import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../text/wording.ts";
import { UsageError } from "../command.ts";

const utf8 = new TextEncoder();

/** The file of a recording. It is a whole scenario after each write, and one that it replaces stays until the first step. */
export class RecordingFile {
  readonly path: string;
  /** How many steps are in it. */
  steps = 0;
  readonly #replaces: boolean;
  #file?: Deno.FsFile;
  #size = 0;
  #unwritten: string;

  /** Throws if the file cannot be meant. It touches nothing yet. */
  constructor(path: string, head: string, mayReplace: boolean) {
    this.path = path;
    this.#unwritten = head;
    this.#replaces = existsSync(path);
    if (this.#replaces && !Deno.statSync(path).isFile) throw new UsageError(`${path} is not a file: name a new one`);
    if (this.#replaces && !mayReplace) {
      throw new UsageError(`${path} exists: name a new file, or add --force to replace it`);
    }
    if (!existsSync(dirname(path))) throw new UsageError(`There is no folder ${dirname(path)}: create it`);
  }

  open(): void {
    try {
      this.#file = Deno.openSync(this.path, { write: true, createNew: !this.#replaces });
    } catch (error) {
      throw this.#cannotWrite(error);
    }
  }

  /** Adds whole steps, which bring their number to `steps`. If that fails, as on a full disk, the earlier ones stay. */
  append(text: string, steps: number): void {
    this.#unwritten += text;
    if (steps === 0) return;
    const bytes = utf8.encode(this.#unwritten);
    const file = this.#file!;
    try {
      if (this.#size === 0) file.truncateSync(0);
      for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
    } catch (error) {
      file.truncateSync(this.#size);
      throw this.#cannotWrite(error);
    }
    this.#unwritten = "";
    this.#size += bytes.length;
    this.steps = steps;
  }

  close(): void {
    this.#file?.close();
    if (this.steps === 0 && !this.#replaces) Deno.removeSync(this.path);
  }

  #cannotWrite(error: unknown): Error {
    return new Error(`Cannot write ${this.path}: ${messageOf(error)}`);
  }
}
