import { withoutSecrets } from "../host/requests/observers.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import { redactor } from "../text/redactor.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import type { FrameClock } from "./frame_clock.ts";
import type { Probe } from "./probe.ts";

const SECRET_NAME = /(^|_)(TOKEN|SECRET|PASSWORD|PASSWD|PASS|KEY|APIKEY|CREDENTIALS?)(_|$)/i;
/** A shorter value is more likely a setting, and would be hidden wherever a game happens to have it. */
const SHORTEST_SECRET = 8;

/** A probe's answer for a path that leads nowhere. */
interface Missing {
  under?: string;
  name: string;
  names?: string[];
}

/** Hides the values of variables that are named like secrets. A game may have copied one to where a path reaches it. */
export function secretsIn(env: Record<string, string>): (text: string) => string {
  const secrets = Object.entries(env).filter(([name, { length }]) =>
    SECRET_NAME.test(name) && length >= SHORTEST_SECRET
  );
  return redactor(secrets.map(([, value]) => value));
}

/** Asks a probe about the game's insides, for a client. */
export class Inspector {
  readonly #probe: Probe;
  readonly #clock: FrameClock;
  readonly #redact: (text: string) => string;

  constructor(probe: Probe, clock: FrameClock, redact: (text: string) => string) {
    this.#probe = probe;
    this.#clock = clock;
    this.#redact = redact;
  }

  /** Throws for a path that leads nowhere, with the nearest names. */
  async ask(name: string, args: JsonObject, call: Call): Promise<JsonObject> {
    call.waitingFor = "the game to end its frame";
    const answer = await call.race(this.#probe.request<JsonObject>(name, args)).catch((error) => {
      throw error instanceof HostError && error.kind === "failed"
        ? new HostError("failed", this.#redact(error.message))
        : error;
    });
    call.waitingFor = undefined;
    if (answer.missing === undefined) return withoutSecrets(answer, this.#redact) as JsonObject;
    const { under, name: missing, names } = answer.missing as Missing;
    const fix = advice(
      String(missing),
      Array.isArray(names) ? names.map(String) : [],
      "engine/tree lists what there is",
    );
    const place = under ? `${quote(under)} has` : "the game has";
    throw new HostError("failed", this.#redact(`${place} no ${quote(missing)}: ${fix}`));
  }

  /** The frame, and the values of these paths at it, by the same names. */
  async watched(paths: Record<string, string>, call: Call): Promise<{ frame: number; watch: JsonObject }> {
    const { frame, watch } = await call.race(this.#clock.read(Object.values(paths)));
    const values = Object.keys(paths).map((name, index) => [name, withoutSecrets(watch[index] ?? null, this.#redact)]);
    return { frame, watch: Object.fromEntries(values) };
  }
}
