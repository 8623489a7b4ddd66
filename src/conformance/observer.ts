import { isObject, type JsonObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import { Finding } from "./finding.ts";
import { envelopeFinding } from "./shapes.ts";

/** What is judged on all that the server sends, whichever check made it speak. */
export type Topic = "frames" | "envelopes" | "responses" | "order" | "subscriptions";

/** Watches every connection, and keeps the first and gravest finding on each topic. It keeps no message. */
export class Observer {
  messages = 0;
  events = 0;
  /** How many events have followed another on their channel. */
  successions = 0;
  readonly #findings = new Map<Topic, Finding>();

  /** Throws the finding on a topic, if there is one. */
  judge(topic: Topic): void {
    if (this.#findings.has(topic)) throw this.#findings.get(topic);
  }

  note(topic: Topic, status: Finding["status"], cause: string): void {
    const known = this.#findings.get(topic);
    if (known === undefined || (known.status === "warn" && status === "fail")) {
      this.#findings.set(topic, new Finding(status, cause));
    }
  }

  /** Takes the text that a connection began with. Our decoder forgives more than a bridge has to. */
  onFirstFrame(opening: string): void {
    const [, headers, ending] = /^(.*?)(\r?\n\r?\n)/s.exec(opening) ?? [];
    if (headers === undefined) return;
    if (ending !== "\r\n\r\n" || /(?<!\r)\n/.test(headers)) {
      this.note("frames", "fail", "a header line ends in a bare line feed: each must end in \\r\\n");
    }
    const type = /^content-type\s*:\s*(.*?)\s*$/im.exec(headers)?.[1];
    if (type === undefined) this.note("frames", "warn", "a frame has no Content-Type: send application/json");
    else if (!/^application\/json\s*(;|$)/i.test(type)) {
      this.note("frames", "fail", `Content-Type must be application/json, got ${quote(type, 60)}`);
    }
  }

  onMessage(message: JsonObject): void {
    this.messages++;
    const finding = envelopeFinding(message);
    if (finding !== undefined) this.note("envelopes", finding.status, finding.message);
  }

  onResponse({ id, error }: JsonObject, isAwaited: boolean, wasAnswered: boolean): void {
    // An error under a new id is how a server speaks of what it could not read, or says why it hangs up.
    if (isAwaited || (isObject(error) && !wasAnswered)) return;
    const cause = wasAnswered
      ? "a request was answered twice"
      : `a response has the id of no request: ${quote(id, 40)}`;
    this.note("responses", "fail", cause);
  }

  /** `asked` and `lastSeq` are those of the event's connection. */
  onEvent({ channel, seq }: JsonObject, asked: Set<string>, lastSeq: Map<string, number>): void {
    this.events++;
    if (typeof channel !== "string" || typeof seq !== "number") return;
    if (!asked.has(channel)) {
      return this.note("subscriptions", "warn", `an event came on ${quote(channel, 60)} without a subscription`);
    }
    const last = lastSeq.get(channel);
    lastSeq.set(channel, seq);
    if (last === undefined) return;
    this.successions++;
    const step = `on ${quote(channel, 60)}, seq ${seq} came after seq ${last}`;
    if (seq <= last) this.note("order", "fail", step);
    else if (seq > last + 1) this.note("order", "warn", `${step}: a bridge will take that for lost events`);
  }
}
