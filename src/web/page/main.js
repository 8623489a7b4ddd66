// Puts the page together, and keeps it up to date.
/** @import { Update } from "../messages.ts" */
import { showBanners } from "./banners.js";
import { Calls } from "./calls.js";
import { keepConnected, listen } from "./channel.js";
import { byId, ignoreDoubleClicks } from "./dom.js";
import { Draft } from "./draft.js";
import { Engine } from "./engine.js";
import { Events } from "./events.js";
import { showGate, shutOut } from "./gate.js";
import { Header } from "./header.js";
import { activity, leaveProperly, messageOf, request, RequestError, takeToken } from "./host.js";
import { Log } from "./log.js";
import { forgetMarks, showMarks } from "./marks.js";
import { notifyOf } from "./notices.js";
import { showQuestions } from "./questions.js";
import { RecordButton } from "./record.js";
import { Screen } from "./screen.js";
import { State } from "./state.js";
import { setUpTabs } from "./tabs.js";
import { setUpTheme } from "./theme.js";
import { Tools } from "./tools.js";

const PAUSE_MS = { usual: 200, flooded: 1000, gone: 1000, hidden: 10_000 };
const PATIENCE_MS = 15_000;

setUpTheme();
addEventListener("hashchange", () => location.hash.startsWith("#token=") && location.reload());
ignoreDoubleClicks();
const draft = new Draft();
/** @type {{ show(update: Update, isNewHost: boolean): void, showGone?(): void }[]} */
const parts = [];
if (takeToken() !== null) follow();
else {
  showGate();
  draft.showGone();
}

async function follow() {
  let wake = () => {};
  for (const list of document.querySelectorAll("[role=tablist]")) setUpTabs(list);
  const [log, events, calls] = [new Log(), new Events(), new Calls()];
  parts.push(
    new Header(),
    new RecordButton(draft),
    new Screen(),
    new Tools(),
    new State(),
    new Engine(),
    log,
    events,
    calls,
  );
  listen("error", ({ message }) => notifyOf(message));
  activity.addEventListener("acted", () => wake());
  document.addEventListener("visibilitychange", () => wake());
  await leaveProperly();

  /** @type {Update | undefined} */
  let last;
  /** @returns {Promise<number>} How long to wait before the next time. */
  const step = async () => {
    const asked = { ...log.position, ...events.position, ...calls.position };
    const position = { hostId: last?.hostId, toolsVersion: last?.toolsVersion, ...asked };
    const update = await request("update", position, { signal: AbortSignal.timeout(PATIENCE_MS) });
    const isNewHost = update.hostId !== last?.hostId;
    last = update;
    keepConnected();
    showPresence(true);
    showBanners(update);
    showQuestions(update.questions);
    for (const part of parts) part.show(update, isNewHost);
    if (isNewHost) forgetMarks();
    if (isNewHost || asked.lastCallId < 0) return PAUSE_MS.usual;
    showMarks(update.calls.items);
    return [update.log, update.events, update.calls].some((it) => it?.missed) ? PAUSE_MS.flooded : PAUSE_MS.usual;
  };

  while (true) {
    const woken = new Promise((resolve) => wake = () => resolve(undefined));
    const pause = await step().catch(explain);
    if (pause === undefined) return;
    const timer = setTimeout(wake, document.hidden ? PAUSE_MS.hidden : pause);
    await woken;
    clearTimeout(timer);
  }
}

/**
 * @param {unknown} error
 * @returns {number | undefined} When to try again, if that can help.
 */
function explain(error) {
  const status = error instanceof RequestError ? error.status : undefined;
  if (status === 401) return void shutOut("The host does not take this token. It may have been restarted since.");
  if (status === 403) return void shutOut(messageOf(error));
  if (status === 0 || status === 503) showPresence(false);
  else {
    byId("app").hidden = false;
    notifyOf(error);
  }
  return PAUSE_MS.gone;
}

/** @param {boolean} isThere */
function showPresence(isThere) {
  byId("app").hidden = false;
  if (!isThere && byId("gone").hidden) {
    for (const part of [...parts, draft]) part.showGone?.();
    showQuestions([]);
  }
  byId("gone").hidden = isThere;
  document.body.classList.toggle("is-gone", !isThere);
}
