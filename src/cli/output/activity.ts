import { shorten } from "../../text/wording.ts";
import { terminalWidth } from "./layout.ts";
import { note } from "./print.ts";
import { noteStyle } from "./style.ts";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;
// A quick answer should leave no flicker.
const QUIET_MS = 400;
export const CLEAR_LINE = "\r\x1b[K";
// Characters are cut by count, and wide ones take two cells. With wrapping off, they still stay on the line.
const WRAPPING = { off: "\x1b[?7l", on: "\x1b[?7h" };

/** Whether stderr can show a line that redraws itself. */
export const CAN_ANIMATE: boolean = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";

/** Waits for `work`. Meanwhile, a terminal shows a spinner, `text()` and the time so far, and afterwards nothing. */
export async function whileShowing<T>(text: () => string, work: Promise<T>): Promise<T> {
  if (!CAN_ANIMATE) return await work;
  const began = performance.now();
  let frame = 0;
  const timer = setInterval(() => {
    const elapsed = performance.now() - began;
    if (elapsed < QUIET_MS) return;
    const line = shorten(text(), Math.max(10, terminalWidth(Deno.stderr) - 10));
    const spinner = noteStyle.cyan(FRAMES[frame++ % FRAMES.length]);
    const time = noteStyle.dim(`${Math.floor(elapsed / 1000)}s`);
    note(`${CLEAR_LINE}${WRAPPING.off}${spinner} ${line} ${time}${WRAPPING.on}`, "\r");
  }, FRAME_MS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (frame > 0) note(CLEAR_LINE, "");
  }
}
