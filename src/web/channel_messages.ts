// What a page may send on its channel, and who hears it.
import { createChecker } from "../schema/checker.ts";
import { type Params, paramsSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import { HostError } from "../service/host_error.ts";
import { isObject, own } from "../text/json.ts";
import type { FromPage, ToPage } from "./messages.ts";

/** A part of the host that serves one channel. What it throws, or rejects with, goes to the page as an `error`. */
export interface Listener {
  /** Gets every message, checked, in order. The next does not wait for a promise that this returns. */
  onMessage?(message: FromPage): unknown;
  /** Hears what any listener has sent to the page. */
  onSent?(message: ToPage): void;
  /** The page has not answered for three seconds. It may come back, with its next message. */
  onSilence?(): unknown;
  /** Called once, whichever side has ended the channel. */
  onClose?(): unknown;
}

const PIXELS = { type: "integer", minimum: -10_000, maximum: 10_000 };
const MAY_POINT = { x: { ...PIXELS, optional: true }, y: { ...PIXELS, optional: true } };

/** The fields of each type of message. */
const FIELDS: Record<FromPage["type"], Params> = {
  pong: {},
  watch: { isOn: "boolean" },
  drawn: {},
  takeOver: {},
  giveBack: {},
  key: { key: { type: "string", maxLength: 32 }, isDown: "boolean", isRepeat: { type: "boolean", optional: true } },
  text: { text: { type: "string", maxLength: 10_000 } },
  move: { x: PIXELS, y: PIXELS },
  turn: { x: PIXELS, y: PIXELS },
  button: { button: { enum: ["left", "middle", "right"] }, isDown: "boolean", ...MAY_POINT },
  wheel: { by: { type: "integer", minimum: -200, maximum: 200 }, ...MAY_POINT },
  readTexts: {},
  check: { text: "string" },
};

const CHECKERS = Object.fromEntries(
  Object.entries(FIELDS).map(([type, fields]) => [type, createChecker(paramsSchema({ type: "string", ...fields }))]),
);

/** Throws a `HostError` unless the text is a message that a page may send. */
export function checkMessage(text: string): FromPage {
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    throw new HostError("bad-arguments", "The message is not valid JSON");
  }
  const type = isObject(message) && typeof message.type === "string" ? message.type : "";
  const violations = own(CHECKERS, type)?.(message);
  if (violations?.length === 0) return message as FromPage;
  throw new HostError(
    "bad-arguments",
    violations === undefined
      ? `A message needs a "type", one of ${Object.keys(FIELDS).join(", ")}`
      : `Cannot take the message ${type}: ${describeViolations(violations, "param")}`,
  );
}
