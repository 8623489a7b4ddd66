import { quote } from "../text/wording.ts";

const SECRET_KEY = "password|token|secret|authorization";
const SECRET_VALUE = new RegExp(`((?:${SECRET_KEY})["']?\\s*[=:]).*`, "i");

/** Whether a key's value must stay out of messages, which a reload shows to clients. */
export function isSecretKey(key: string | number | undefined): boolean {
  return new RegExp(`^(${SECRET_KEY})$`, "i").test(String(key));
}

/** A line of the file as a message shows it. */
export function shownLine(line: string): string {
  return quote(line.trim().replace(SECRET_VALUE, "$1 …"), 80);
}

/** Names what pasting has brought into a line that does not parse, and that a person would not see as the cause. */
export function pasteDamage(line: string): string | undefined {
  if (line.trim().startsWith("```")) return "A Markdown code fence, as pasted from a chat: remove the ``` lines";
  const outsideStrings = line.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, "").replace(/(#|\/\/).*/, "");
  if (/[“”„‘’«»]/.test(outsideStrings)) {
    return `Curly quotes, as a word processor writes them: use straight quotes (")`;
  }
  const invisible = /[\u00a0\u2000-\u200f\u202f\u2060\u3000\ufeff]/.exec(outsideStrings)?.[0];
  if (invisible === undefined) return undefined;
  const code = invisible.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return `A non-breaking or invisible space (U+${code}), as pasted from a web page: replace it with a plain space`;
}

/** For an integer that cannot be held exactly, such as a 64-bit player id. */
export function tooLargeNumber(line: string): string {
  return `A number in ${shownLine(line)} is past 2^53 and would be rounded: put it in quotes`;
}
