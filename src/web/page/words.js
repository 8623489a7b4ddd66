// How clients, times, durations and a game that is down are written.
/** @import { ClientView, GameView } from "../messages.ts" */

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
/** @type {Record<string, string>} */
const PROTOCOLS = { gabp: "GABP", mcp: "MCP", web: "Browser", adapter: "Adapter" };
/** @type {Record<string, string | undefined>} */
const DOWN = {
  idle: "The game has not been started.",
  starting: "The game is starting…",
  stopping: "The game is stopping…",
  stopped: "The game has stopped.",
  exited: "The game has exited.",
};

/** @param {GameView | undefined} game */
export function whyDown(game) {
  return DOWN[game?.state ?? ""];
}

/** @param {ClientView} client */
export function protocolOf({ via }) {
  return PROTOCOLS[via] ?? via;
}

/** @param {ClientView} client */
export function clientName(client) {
  const name = client.client || `${protocolOf(client)} client`;
  return client.who === "owner" ? name : `${name} (${client.who})`;
}

/** @param {number} time */
export function clockTime(time) {
  return CLOCK.format(time);
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

/**
 * @param {number} amount
 * @param {string} noun
 */
export function count(amount, noun) {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
