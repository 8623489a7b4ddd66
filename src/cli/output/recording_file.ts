import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { savePictures } from "../../scenario/recording/saving.ts";
import { GrowingFile } from "../../system/files/append.ts";
import { removeIfThere, replaceFile, requireWritable, writeNewFile } from "../../system/files/new_file.ts";
import { randomToken } from "../../system/token.ts";
import { messageOf } from "../../text/wording.ts";
import { UsageError } from "../command.ts";

/**
 * The file of a recording. It is a whole scenario from its first step on, and until then it is as it was. What it
 * replaces is kept beside it until the end, and comes back if a write fails.
 */
export class RecordingFile {
  /** Where the steps are. */
  path: string;
  /** How many steps are in it. */
  steps = 0;
  isDraft = true;
  readonly #head: string;
  readonly #replaces: boolean;
  #file?: GrowingFile;
  #unwritten: string;
  /** The replaced file's own path, and that of its copy without the ending. */
  #old?: { path: string; stem: string };

  /** Throws if the file cannot be meant. It touches nothing yet. */
  constructor(path: string, head: string, mayReplace: boolean) {
    this.path = path;
    this.#unwritten = this.#head = head;
    this.#replaces = existsSync(path);
    if (this.#replaces && !Deno.statSync(path).isFile) throw new UsageError(`${path} is not a file: name a new one`);
    if (this.#replaces && !mayReplace) {
      throw new UsageError(`${path} exists: name a new file, or add --force to replace it`);
    }
    if (!existsSync(dirname(path))) throw new UsageError(`There is no folder ${dirname(path)}: create it`);
  }

  /** Throws if it cannot be written, which is better known before the play. */
  check(): void {
    try {
      requireWritable(this.path);
    } catch (error) {
      throw this.#cannotWrite(error);
    }
  }

  /** Adds whole steps, which bring their number to `steps`. If that fails, as on a full disk, the earlier ones stay. */
  append(text: string, steps: number): void {
    this.#unwritten += text;
    if (steps === 0) return;
    try {
      if (this.steps > 0) (this.#file ??= new GrowingFile(this.path)).add(this.#unwritten);
      else if (this.#replaces) this.#replace();
      else writeNewFile(this.path, this.#unwritten);
    } catch (error) {
      const failure = this.#cannotWrite(error);
      if (this.steps > 0 && this.#putOldBack()) failure.message += ". It is as it was before the recording.";
      throw failure;
    }
    this.#unwritten = "";
    this.steps = steps;
  }

  /** Puts the final text in the place of the draft. */
  finish(text: string, steps: number, pictures: Record<string, string>): void {
    if (this.steps === 0) return;
    this.#file?.close();
    this.#file = undefined;
    try {
      savePictures(this.path, pictures);
      replaceFile(this.path, this.#head + text);
    } catch (error) {
      throw this.#cannotWrite(error);
    }
    [this.steps, this.isDraft] = [steps, false];
  }

  close(): void {
    this.#file?.close();
    this.#removeOld();
  }

  #removeOld(): void {
    if (this.#old !== undefined) removeIfThere(`${this.#old.stem}.old`);
    this.#old = undefined;
  }

  #replace(): void {
    const path = Deno.realPathSync(this.path);
    const stem = `${path}.${randomToken().slice(0, 6)}`;
    try {
      writeNewFile(`${stem}.old`, Deno.readFileSync(path), Deno.statSync(path).mode ?? undefined);
      this.#old = { path, stem };
      // A second Ctrl-C ends the program at once.
      addEventListener("unload", () => this.#removeOld());
    } catch (error) {
      // The file may be writable in a folder that is not.
      if (!(error instanceof Deno.errors.PermissionDenied)) throw error;
    }
    replaceFile(path, this.#unwritten);
  }

  /** Renaming takes no room. */
  #putOldBack(): boolean {
    if (this.#old === undefined) return false;
    const { path, stem } = this.#old;
    this.#file?.close();
    this.#file = this.#old = undefined;
    Deno.renameSync(path, this.path = `${stem}.partial`);
    Deno.renameSync(`${stem}.old`, path);
    return true;
  }

  #cannotWrite(error: unknown): Error {
    return new Error(`Cannot write ${this.path}: ${messageOf(error)}`);
  }
}
