import { HostError } from "../service/host_error.ts";
import { isObject } from "../text/json.ts";
import type { ScreenView, TerminalView } from "./messages.ts";
import { Pace } from "./pace.ts";
import { type Tab, watching } from "./tab.ts";
import { type Hide, pictureIn } from "./values.ts";

const LOOK = "screen/look";
/** For how long after a person's input the screen is followed closely. */
const PLAYING_MS = 3000;
/** For how long after its last change a screen is expected to change again. */
const MOVING_MS = 2000;

/** Looks at the game's screen for the pages: in a tenth of the time at most, or a third while a person plays. */
export class ScreenFeed {
  readonly #pace = new Pace();
  #lastInput = -Infinity;
  #lastChange = -Infinity;

  noteInput(): void {
    this.#lastInput = performance.now();
  }

  /** The screen, unless the page has it already. */
  next(tab: Tab, isFirst: boolean): Promise<ScreenView | undefined> {
    return this.#pace.run(async () => {
      const screen = await look(tab);
      const json = JSON.stringify(screen);
      if (json === tab.lastScreen && !isFirst) return undefined;
      [tab.lastScreen, this.#lastChange] = [json, performance.now()];
      return screen;
    }, (tookMs) => {
      const now = performance.now();
      if (now - this.#lastInput < PLAYING_MS) return Math.max(2 * tookMs, 25);
      return Math.max(9 * tookMs, now - this.#lastChange < MOVING_MS ? 60 : 200);
    });
  }
}

async function look(tab: Tab): Promise<ScreenView> {
  const tool = tab.tool(LOOK);
  // A manifest or an adapter may have its own tool of this name.
  if (!tool?.tags?.includes("read-only")) return { problem: `The page needs a tool ${LOOK} with the tag "read-only".` };
  const args = tool.inputSchema.properties?.styles === undefined ? {} : { styles: true };
  const hide = tab.overview.withoutSecrets;
  try {
    const result = await tab.service.tools.call(LOOK, args, watching());
    const picture = pictureIn(result);
    if (picture !== undefined) return { picture };
    if (isObject(result) && typeof result.text === "string") return { terminal: terminalView(result, hide) };
    return { problem: `${LOOK} gives neither a picture nor text.` };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return { problem: hide(error.message) };
  }
}

function terminalView({ text, width, height, cursor, cursorHidden, styles }: Record<string, unknown>, hide: Hide) {
  const spans: TerminalView["styles"] = Array.isArray(styles) ? styles.filter(isObject) as TerminalView["styles"] : [];
  const view = { text: hide(text), width, height, cursor: cursorHidden ? undefined : cursor };
  return { ...view, styles: spans.map((span) => ({ ...span, text: hide(String(span.text)) })) } as TerminalView;
}
