// Requests to the host, and the token that they carry.
/** @import { Requests } from "../messages.ts" */

export const TAB_ID = crypto.randomUUID();

/** A request that has failed. The status is 0 if the host could not be reached. */
export class RequestError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The token moves from the address to this tab's storage, so that a shared screen or link does not give it away. */
export function takeToken() {
  const given = tokenIn(location.hash);
  if (given !== undefined) {
    history.replaceState(null, "", location.pathname);
    sessionStorage.setItem("token", given);
  }
  return sessionStorage.getItem("token");
}

/** @param {string} address */
export function tokenIn(address) {
  const given = /#token=(\S+)/.exec(address)?.[1];
  try {
    return given && decodeURIComponent(given);
  } catch {
    return given;
  }
}

/** Tells the host when this tab goes. A browser may drop a request at that moment, so after a reload it is told again. */
export function leaveProperly() {
  /** @param {string} id */
  const leave = (id) => request("leave", {}, { keepalive: true, headers: headersOf(id) }).catch(() => {});
  const before = sessionStorage.getItem("left");
  sessionStorage.removeItem("left");
  addEventListener("pagehide", () => {
    sessionStorage.setItem("left", TAB_ID);
    leave(TAB_ID);
  });
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  return before && leave(before);
}

/** @param {string} tabId */
function headersOf(tabId) {
  return { "authorization": `Bearer ${encodeURIComponent(sessionStorage.getItem("token") ?? "")}`, "gabp-tab": tabId };
}

/**
 * @template {keyof Requests} Name
 * @param {Name} name
 * @param {Parameters<Requests[Name]>[0]} params
 * @param {RequestInit} [options]
 * @returns {Promise<ReturnType<Requests[Name]>>}
 */
export async function request(name, params, options) {
  const headers = headersOf(TAB_ID);
  let response, text;
  try {
    response = await fetch(`api/${name}`, { method: "POST", headers, body: JSON.stringify(params), ...options });
    text = await response.text();
  } catch {
    throw new RequestError(0, "The host does not answer.");
  }
  if (!response.ok) throw new RequestError(response.status, text.trim());
  return JSON.parse(text);
}

/** Tells whoever listens for "acted" that there will be something new to show. */
export const activity = new EventTarget();

/**
 * A request for something that the person has done.
 * @type {typeof request}
 */
export function act(name, params) {
  const announce = () => activity.dispatchEvent(new Event("acted"));
  const answer = request(name, params).finally(announce);
  announce();
  return answer;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
