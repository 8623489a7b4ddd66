// What the page and its strip both show.
import { shorten } from "../../text/wording.ts";
import { type Html, markup } from "./html.ts";

const MARKS = { passed: "✓", failed: "✗", skipped: "–" };
const LONGEST_SCREEN = 100_000;

/** Stores a picture beside the page, and gives its address. Nothing for a type that is not safe to show. */
export type KeepPicture = (mimeType: string, bytes: Uint8Array) => string | undefined;

export function mark(status: keyof typeof MARKS): Html {
  return markup`<b class="${status}" role="img" aria-label="${status}">${MARKS[status]}</b>`;
}

/** A browser drops the line break that follows the tag, so the text's own first one stays. */
export function pre(text: string, kind = ""): Html {
  return markup`<pre class="${kind}">\n${text}</pre>`;
}

export function screenText(bytes: Uint8Array): Html {
  return pre(shorten(new TextDecoder().decode(bytes) || "(empty)", LONGEST_SCREEN), "screen");
}
