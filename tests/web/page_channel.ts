import { Buffer } from "node:buffer";
import { blankPicture, paste, type Picture } from "../../src/picture/picture.ts";
import type { FromPage, Patch, ToPage } from "../../src/web/messages.ts";
import { unpack } from "../../src/web/page/unpack.js";
import type { HostProcess } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";

export type Heard<Type = ToPage["type"]> = Extract<ToPage, { type: Type }> & { bytes: Uint8Array };

export function subprotocols(token: string, tab = "tab") {
  return ["gabp-page", `token.${Buffer.from(token).toString("hex")}`, `tab.${tab}`];
}

/** A page's end of the channel, without a browser, for `using`. It answers pings until `isMute` is set. */
export async function openChannel(host: HostProcess, token: string = host.bridge.token, tab = "tab") {
  const socket = new WebSocket(`ws://127.0.0.1:${host.bridge.metadata.uiPort}/api/channel`, subprotocols(token, tab));
  socket.binaryType = "arraybuffer";
  const channel = {
    socket,
    isMute: false,
    heard: [] as Heard[],
    closed: new Promise<CloseEvent>((resolve) => socket.onclose = resolve),
    send: (message: FromPage) => socket.send(JSON.stringify(message)),
    /** Takes the oldest message of a type out of those heard, once there is one. */
    async next<Type extends ToPage["type"]>(type: Type) {
      const found = await waitFor(`a message ${type}`, () => channel.heard.find((it) => it.type === type));
      channel.heard.splice(channel.heard.indexOf(found), 1);
      return found as Heard<Type>;
    },
    [Symbol.dispose]: () => socket.close(),
  };
  socket.onmessage = ({ data }) => {
    const all = Buffer.from(data);
    const [start, end] = typeof data === "string" ? [0, all.length] : [4, 4 + all.readUInt32BE(0)];
    const message = { ...JSON.parse(all.toString("utf8", start, end)), bytes: all.subarray(end) };
    channel.heard.push(message);
    if (message.type === "ping" && !channel.isMute) channel.send({ type: "pong" });
  };
  await new Promise((resolve, reject) => {
    socket.onopen = resolve;
    socket.onerror = (event) => reject(new Error((event as ErrorEvent).message));
  });
  return channel;
}

/** A picture with a patch put onto it, by the page's own reader. */
export function patched(picture: Picture | undefined, { whole, parts }: Patch, bytes: Uint8Array) {
  const target = picture?.width === whole.width && picture.height === whole.height ? picture : blankPicture(whole);
  for (const [index, rgba] of unpack(bytes, parts).entries()) {
    const data = Uint8Array.from(rgba, (_, at) => rgba[at % 2 === 0 ? at ^ 2 : at]);
    paste(target, { ...parts[index], data }, parts[index]);
  }
  return target;
}
