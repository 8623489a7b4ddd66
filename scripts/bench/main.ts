// Measures the host against its baselines. docs/performance.md has the method. Words on the command line choose parts.
import { isEveryTargetMet, ROUNDS } from "./comparison.ts";
import { EXPLORE_GAMES } from "./explore/games.ts";
import { FLAGS, OPTIONS } from "./options.ts";
import { calls } from "./parts/calls.ts";
import { tcpConsole } from "./parts/console.ts";
import { engine, ENGINE_GAMES } from "./parts/engine.ts";
import { events } from "./parts/events.ts";
import { executable } from "./parts/executable.ts";
import { explore } from "./parts/explore.ts";
import { finding } from "./parts/finding.ts";
import { leaks } from "./parts/leaks.ts";
import { mcp } from "./parts/mcp.ts";
import { page } from "./parts/page.ts";
import { pagePlay } from "./parts/page_play.ts";
import { pausing } from "./parts/pausing.ts";
import { reading } from "./parts/reading.ts";
import { recording } from "./parts/recording.ts";
import { size } from "./parts/size.ts";
import { start } from "./parts/start.ts";
import { steps } from "./parts/steps.ts";
import { terminal } from "./parts/terminal.ts";
import { terminalScreen } from "./parts/terminal_screen.ts";
import { trust } from "./parts/trust.ts";
import { websocket } from "./parts/websocket.ts";
import { windowLeaks, windowScreen } from "./parts/window_screen.ts";
import { TRUST_GAMES } from "./trust/trial.ts";

const PARTS: Record<string, () => Promise<void>> = {
  calls,
  events,
  mcp,
  size,
  start,
  executable,
  console: tcpConsole,
  websocket,
  terminal,
  leaks,
  recording,
  steps,
  page,
  "page-play": pagePlay,
  pausing,
  "terminal-screen": terminalScreen,
  "window-screen": windowScreen,
  "window-leaks": windowLeaks,
  finding,
  reading,
  engine,
  trust,
  explore,
};

const parts = OPTIONS.parts.length > 0 ? OPTIONS.parts : Object.keys(PARTS);
const GAMES: Record<string, string[]> = { engine: ENGINE_GAMES, trust: TRUST_GAMES, explore: EXPLORE_GAMES };
const games = parts.flatMap((part) => GAMES[part] ?? []);
const isKnown = parts.every((it) => Object.hasOwn(PARTS, it)) &&
  (OPTIONS.games ?? []).every((it) => games.includes(it));
if (Deno.build.os !== "linux" || !isKnown) {
  console.error(`Usage, on Linux: deno task bench [${Object.keys(PARTS).join("] [")}] ${FLAGS}`);
  for (const [part, names] of Object.entries(GAMES)) console.error(`The games of ${part} are ${names.join(", ")}.`);
  Deno.exit(2);
}
console.log(`Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores, medians of ${ROUNDS} rounds\n`);
console.log("| Work | Host | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |");
for (const part of parts) await PARTS[part]();
Deno.exit(isEveryTargetMet() ? 0 : 1);
