import { Buffer } from "node:buffer";
import type { Effect } from "../../../src/actions/rcon/protocol.ts";

export const sentIn = (effects: Effect[]) => effects.flatMap((it) => it.do === "send" ? [Buffer.from(it.bytes)] : []);

export const toldIn = (effects: Effect[]) =>
  effects.flatMap((it) => it.do === "tell" ? [`${Buffer.from(it.bytes)}`] : []);

/** The text of each reply, and whether it was cut. */
export const repliesIn = (effects: Effect[]) =>
  effects.flatMap((it) => it.do === "reply" ? [[`${Buffer.from(it.output.bytes)}`, it.output.overflowed]] : []);

export const faultIn = (effects: Effect[]) => effects.find((it) => it.do === "close")?.fault?.kind;
