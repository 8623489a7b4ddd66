// Questions to the file system for which "not there" and "cannot be read" are the same answer.

const LARGEST_TEXT = 1_000_000;

/** What the system tells of a file or folder. */
export function infoAt(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether anything has this name, a link that leads nowhere included. */
export function isNameInUse(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

/** The names of all that a folder holds. */
export function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch {
    return [];
  }
}

/** The text of a file no larger than a script, or else "". */
export function smallTextAt(path: string): string {
  try {
    return Deno.statSync(path).size > LARGEST_TEXT ? "" : Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}
