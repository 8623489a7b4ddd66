// The datagrams that Quake's heirs exchange outside a game: four bytes FF, and then text.
import { Buffer } from "node:buffer";

export type Dialect = "quake" | "goldsrc";

export type Packet =
  /** A part of a reply. */
  | { kind: "print"; dialect: Dialect; text: Uint8Array }
  /** GoldSrc's answer to `challenge rcon`. */
  | { kind: "challenge"; number: string }
  /** Quake 3's answer to `getinfo`. */
  | { kind: "info" }
  | { kind: "foreign" };

const HEAD = Buffer.alloc(4, 0xff);
// Quake 2 and 3, QuakeWorld and DarkPlaces, and GoldSrc.
const PRINTS = [["print\n", "quake"], ["n", "quake"], ["l", "goldsrc"]] as const;

export function encodeRequest(line: string): Uint8Array {
  return Buffer.concat([HEAD, Buffer.from(line)]);
}

export function decodePacket(datagram: Uint8Array): Packet {
  const bytes = Buffer.from(datagram);
  if (!HEAD.equals(bytes.subarray(0, HEAD.length))) return { kind: "foreign" };
  const start = bytes.toString("latin1", HEAD.length, 64);
  const number = /^challenge rcon (-?\d{1,10})\b/.exec(start)?.[1];
  if (number !== undefined) return { kind: "challenge", number };
  if (start.startsWith("infoResponse")) return { kind: "info" };
  const print = PRINTS.find(([prefix]) => start.startsWith(prefix));
  if (print === undefined) return { kind: "foreign" };
  const text = bytes.subarray(HEAD.length + print[0].length);
  return { kind: "print", dialect: print[1], text: text.subarray(0, text.findLastIndex((byte) => byte !== 0) + 1) };
}
