import { Buffer } from "node:buffer";
import type { Call } from "../../host/call.ts";
import { CallQueue } from "../../host/call_queue.ts";
import type { Captured } from "../../host/game_control.ts";
import { HostError } from "../../host/host_error.ts";
import type { Limits } from "../../host/limits.ts";
import { withVariables } from "../variables.ts";
import { connectTcp, LOOPBACK } from "../../system/tcp.ts";
import { BoundedBytes } from "../../text/bounded_bytes.ts";
import { messageOf, quote } from "../../text/wording.ts";
import { PacketType } from "./packets.ts";
import { RconSocket } from "./socket.ts";

const LOGIN_SILENCE_MS = 3000;
const FIRST_PACKET_MS = 250;
const MARKER_SILENCE_MS = 1000;
// Servers split a reply at about 4,096 bytes, or Minecraft at as many characters. Any other size is a last packet.
const SPLIT = { least: 3500, most: 3 * 4096 };
const MINECRAFT_COMMAND = 1446;
/** The id with which a server answers a client that is not logged in. */
const REFUSED = -1;

/** `[rcon]`. */
export interface RconSettings {
  host?: string;
  port: number | string;
  password: string;
  forbid?: string;
}

/** The one connection to the game's RCON server. It is made when first needed, and again after a drop. */
export class RconConnection {
  readonly #settings: RconSettings;
  readonly #limits: Limits;
  readonly #queue = new CallQueue(1);
  readonly #name: string;
  #socket?: RconSocket;
  /** Whether the server answers an empty packet, which is how the end of a split reply is found. */
  #answersMarker?: boolean;
  /** Whether an empty packet came before the answer to the login, as it does from Source servers alone. */
  #isSource = false;
  #isRetired = false;

  constructor(settings: RconSettings, limits: Limits) {
    this.#settings = settings;
    this.#limits = limits;
    this.#name = `the RCON server at ${settings.host ?? LOOPBACK}:${settings.port}`;
  }

  /** Runs one command after those before it, and keeps at most `capacity` bytes of the reply. */
  run(command: string, capacity: number, call: Call): Promise<Captured> {
    return this.#queue.run(call, async () => {
      try {
        if (this.#socket === undefined || this.#socket.failure !== undefined) await this.#logIn(call);
        return await this.#exchange(this.#socket!, command, capacity, call);
      } catch (error) {
        // What is still on its way must not be taken for the next reply.
        this.#socket?.close();
        throw error;
      } finally {
        if (this.#socket !== undefined) this.#socket.onPacket = undefined;
        if (this.#isRetired) this.#socket?.close();
      }
    });
  }

  /** Closes the connection once the commands that are under way have finished. */
  retire(): void {
    this.#isRetired = true;
    if (this.#socket?.onPacket === undefined) this.#socket?.close();
  }

  async #logIn(call: Call): Promise<void> {
    const { host = LOOPBACK, port, password } = this.#settings;
    const [hostname, portText, secret] = [host, String(port), password].map(withVariables);
    if (!/^\d+$/.test(portText) || Number(portText) < 1 || Number(portText) > 65535) {
      throw new HostError("failed", `rcon.port, ${quote(port)}, must be a port number from 1 to 65535`);
    }
    call.waitingFor = `a connection to ${this.#name}`;
    const connecting = connectTcp(Number(portText), hostname);
    const stream = await call.race(connecting).catch((error) => {
      connecting.then((late) => late.close(), () => {});
      call.throwIfCancelled();
      const cause = messageOf(error).replace(/ \(os error \d+\)/, "");
      throw new HostError(
        "unavailable",
        `${this.#name} cannot be reached (${cause}): is the game running, with RCON on?`,
      );
    });
    const socket = this.#socket = new RconSocket(stream, this.#limits.reply_size);

    call.waitingFor = `${this.#name} to accept the login; a wrong rcon.password is the likely cause`;
    const id = socket.send(PacketType.login, secret);
    let answer: number | undefined;
    this.#isSource = false;
    socket.onPacket = (packet) => {
      if (packet.type === PacketType.loginAnswer || packet.id === REFUSED) answer ??= packet.id;
      else this.#isSource = true;
    };
    await socket.until(() => answer !== undefined, call, LOGIN_SILENCE_MS);
    if (answer === id) return;
    if (socket.isForeign) throw new HostError("failed", `${this.#name} ${socket.failure}: check rcon.port`);
    const how = answer === undefined ? socket.failure ?? "did not answer the login" : "refused the login";
    throw new HostError("failed", `${this.#name} ${how}: rcon.password is probably wrong`);
  }

  async #exchange(socket: RconSocket, command: string, capacity: number, call: Call): Promise<Captured> {
    const reply = new BoundedBytes(capacity);
    let lastLength: number | undefined;
    let markerId: number | undefined;
    let sawMarker = false;
    let isRefused = false;
    const id = socket.send(PacketType.command, command);
    socket.onPacket = (packet) => {
      if (packet.id === id) {
        reply.add(packet.body);
        reply.overflowed ||= packet.overflowed;
        lastLength = packet.body.length;
      } else if (packet.id === REFUSED && packet.type === PacketType.loginAnswer && lastLength === undefined) {
        isRefused = true;
        socket.close();
      } else if (markerId !== undefined && (packet.id === markerId || packet.id === REFUSED)) {
        sawMarker = true;
      }
    };
    const looksWhole = (): boolean =>
      lastLength !== undefined && !socket.isInsidePacket && (lastLength < SPLIT.least || lastLength > SPLIT.most);
    call.waitingFor = `a reply from ${this.#name}`;

    // Minecraft drops a client whose two packets arrive in one read, so the marker waits for the reply to begin.
    // Only Source may have no reply at all.
    const usesMarker = this.#answersMarker !== false;
    await socket.until(() => lastLength !== undefined, call, this.#isSource ? FIRST_PACKET_MS : undefined);
    const sendsMarker = usesMarker || !looksWhole();
    if (sendsMarker && socket.failure === undefined) markerId = socket.send(PacketType.response, "");
    const isDone = (): boolean => reply.overflowed || sawMarker || (!usesMarker && looksWhole());
    await socket.until(() => isDone() || lastLength !== undefined, call);
    await socket.until(isDone, call, this.#answersMarker ? undefined : MARKER_SILENCE_MS);

    if (isRefused) {
      throw new HostError("failed", `${this.#name} has ended our login, and did not run the command: try again`);
    }
    if (!isDone() && socket.failure !== undefined && !looksWhole()) {
      const hint = Buffer.byteLength(command) > MINECRAFT_COMMAND
        ? ` (Minecraft takes ${MINECRAFT_COMMAND} bytes at most)`
        : "";
      throw new HostError(
        "failed",
        `${this.#name} ${socket.failure}${hint}; the command may have run, and was not repeated`,
      );
    }
    if (reply.overflowed) socket.close();
    else if (markerId !== undefined) this.#answersMarker ||= sawMarker;
    return { bytes: reply.bytes(), overflowed: reply.overflowed };
  }
}
