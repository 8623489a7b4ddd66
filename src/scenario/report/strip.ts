// Each step's screen in a row. Radio buttons choose the one that is shown large, so the arrow keys need no script.
import { isObject } from "../../text/json.ts";
import { duration, quote } from "../../text/wording.ts";
import type { ScenarioOutcome, ScenarioStepOutcome, Snapshot } from "../outcome.ts";
import { type Html, markup } from "./html.ts";
import { type KeepPicture, mark, screenText } from "./parts.ts";

/** The start, or the end of a step. */
interface Moment {
  step?: ScenarioStepOutcome;
  screen?: Snapshot;
  caption: string;
}

/** Nothing for a game without a screen. `name` is unique on the page. */
export function strip(outcome: ScenarioOutcome, name: string, keep: KeepPicture): Html[] {
  const moments = momentsOf(outcome);
  if (moments.every(({ screen }) => screen === undefined)) return [];
  const link = (to: number, text: string): Html =>
    moments[to] ? markup`<label for="${name}-${to}">${text}</label>` : markup`<span class="soft">${text}</span>`;
  const frames = moments.map((moment, at) => {
    const { step, screen } = moment;
    const id = `${name}-${at}`;
    const title = step === undefined ? "start" : markup`${mark(step.status)} ${step.number} ${step.label}`;
    const args = step?.args && Object.keys(step.args).length > 0 && quote(step.args);
    // The focus scrolls a long strip to the failure, and lets the arrow keys work at once.
    const chosen = at === moments.length - 1 && ` checked${outcome.status === "failed" ? " autofocus" : ""}`;
    const before = moments[at - 1]?.screen;
    return markup`<input type="radio" name="${name}" id="${id}"${chosen}>${[
      markup`<label class="frame" for="${id}"><span class="small" aria-hidden="true">${view(screen, keep)}</span>`,
      markup`<span class="title">${title}</span></label>`,
      markup`<div class="stage"><nav>${link(at - 1, "‹ Back")}${link(at + 1, "Next ›")}<code>${title}</code>`,
      markup`<code class="aside">${args}</code><span class="soft">${step && duration(step.milliseconds)}</span></nav>`,
      markup`<div class="pair">${before && large("Before", before, keep, pointer(step!, before))}`,
      markup`${large(moment.caption, screen, keep)}</div></div>\n`,
    ]}`;
  });
  return [
    markup`<div class="strip" style="${
      textSizes(moments)
    }"><div class="film" role="radiogroup" aria-label="Screens">\n${frames}</div></div>\n`,
  ];
}

/** For screens that are text: a stage as high as the longest, and small letters as large as fit. */
function textSizes(moments: Moment[]): string {
  const screens = moments.flatMap(({ screen }) => screen ?? []);
  if (screens.some(({ mimeType }) => mimeType !== "text/plain")) return "";
  const texts = screens.map(({ bytes }) => new TextDecoder().decode(bytes).split("\n"));
  const rows = texts.reduce((most, { length }) => Math.max(most, length), 1);
  const columns = texts.flat().reduce((most, { length }) => Math.max(most, length), 1);
  const small = Math.max(2.5, Math.min(11, 70 / rows, 200 / columns));
  return `--stage: ${Math.min(6 + 0.9 * rows, 45).toFixed(1)}rem; --small: ${small.toFixed(1)}px`;
}

function momentsOf({ firstScreen, lastScreen, steps }: ScenarioOutcome): Moment[] {
  return [
    { screen: firstScreen, caption: "Before the first step" },
    ...steps.filter(({ status }) => status !== "skipped").map((step) =>
      step.status === "failed" && lastScreen !== undefined
        ? { step, screen: lastScreen, caption: lastScreen.isEarlier ? "Last seen" : "At the failure" }
        : { step, screen: step.screen, caption: "After" }
    ),
  ];
}

function large(caption: string, screen: Snapshot | undefined, keep: KeepPicture, over?: Html): Html {
  return markup`<figure><figcaption>${caption}</figcaption>${view(screen, keep, caption, over)}</figure>`;
}

/** With `alt`, a picture leads to its file. */
function view(screen: Snapshot | undefined, keep: KeepPicture, alt = "", over?: Html): Html {
  if (screen?.mimeType === "text/plain") return screenText(screen.bytes);
  const address = screen && keep(screen.mimeType, screen.bytes);
  if (address === undefined) return markup`<span class="soft">No screen</span>`;
  const image = markup`<img src="${address}" alt="${alt}" loading="lazy">`;
  return alt === "" ? image : markup`<a href="${address}">${image}${over}</a>`;
}

/** A dot where an input has pointed. */
function pointer({ args = {}, result }: ScenarioStepOutcome, { size }: Snapshot): Html | undefined {
  const aimed = args.wait === undefined && (args.text ?? args.image) !== undefined && isObject(result) && result.at;
  const { x, y, width = 0, height = 0 } = isObject(aimed) ? aimed : args;
  if (size === undefined || typeof x !== "number" || typeof y !== "number") return undefined;
  const [left, top] = [(x + Number(width) / 2) / size.width, (y + Number(height) / 2) / size.height];
  if (!(left >= 0 && left <= 1 && top >= 0 && top <= 1)) return undefined;
  return markup`<i class="dot" style="left: ${(100 * left).toFixed(1)}%; top: ${(100 * top).toFixed(1)}%"></i>`;
}
