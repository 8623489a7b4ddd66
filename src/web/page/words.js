// How clients, times and durations are written.
/** @import { ClientView } from "../messages.ts" */

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
/** @type {Record<string, string>} */
const PROTOCOLS = { gabp: "GABP", mcp: "MCP", web: "Browser", adapter: "Adapter" };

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
