// This tab's WebSocket to the host. It connects again by itself, and nothing is kept for it meanwhile.
/** @import { FromPage, ToPage } from "../messages.ts" */
import { TAB_ID } from "./host.js";

const RETRY_MS = 1000;

/** @typedef {ToPage | { type: "open" } | { type: "closed" }} Heard */

/** @type {WebSocket | undefined} */
let socket;
/** @type {{ type: string, listener: (message: never, bytes: Uint8Array<ArrayBuffer>) => void }[]} */
const listeners = [];

/**
 * Says whether the channel was open to take the message.
 * @param {FromPage} message
 */
export function send(message) {
  if (socket?.readyState !== WebSocket.OPEN) return false;
  socket.send(JSON.stringify(message));
  return true;
}

/**
 * Hears the host's messages of one type. At "open" the host knows nothing of what was sent before "closed".
 * @template {Heard["type"]} Type
 * @param {Type} type
 * @param {(message: Extract<Heard, { type: Type }>, bytes: Uint8Array<ArrayBuffer>) => void} listener
 */
export function listen(type, listener) {
  listeners.push({ type, listener });
}

let retryAt = 0;

/** Called after each update, which shows that the host is there and takes the token. */
export function keepConnected() {
  if (socket !== undefined || performance.now() < retryAt) return;
  retryAt = performance.now() + RETRY_MS;
  // The list of subprotocols is the one header that a page can set here, and it takes few characters.
  const token = [...new TextEncoder().encode(sessionStorage.getItem("token") ?? "")]
    .map((byte) => byte.toString(16).padStart(2, "0")).join("");
  socket = new WebSocket(`ws://${location.host}/api/channel`, ["gabp-page", `token.${token}`, `tab.${TAB_ID}`]);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => tell({ type: "open" });
  socket.onclose = () => {
    socket = undefined;
    tell({ type: "closed" });
  };
  socket.onmessage = ({ data }) => {
    if (typeof data === "string") return tell(JSON.parse(data));
    const end = 4 + new DataView(data).getUint32(0);
    tell(JSON.parse(new TextDecoder().decode(data.slice(4, end))), new Uint8Array(data, end));
  };
}

/** @param {Heard} message */
function tell(message, bytes = new Uint8Array()) {
  if (message.type === "ping") send({ type: "pong" });
  for (const { type, listener } of listeners) {
    if (type === message.type) listener(/** @type {never} */ (message), bytes);
  }
}
