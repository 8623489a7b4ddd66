import { ATTENTION_CHANNELS, STATUS_CHANNEL } from "../service/names.ts";
import type { AttentionItem, ChannelEvent } from "../service/service.ts";
import type { StepEvents } from "../steps/events.ts";
import type { Complaint } from "../steps/failure.ts";
import { howItEnded } from "../system/process/program.ts";
import { isObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";

const [OPENED, UPDATED] = ATTENTION_CHANNELS;

/** The channels that tell of an incident. */
export const INCIDENT_CHANNELS: readonly string[] = [STATUS_CHANNEL, OPENED, UPDATED];

interface Incident {
  complaint: Complaint;
  /** A step that waits for one of these has expected it. */
  events: ChannelEvent[];
  /** For attention, which a step has also expected by waiting for other news of the same item. */
  attentionId?: string;
}

/** The game's exits and its blocking attention, each of which fails a scenario unless a step waits for it. */
export class Incidents {
  /** While this is set, an exit with code 0 is no incident. */
  bearsQuit = false;
  /** Whether the game has made use of that. */
  hasQuit = false;
  readonly #events: StepEvents;
  readonly #onUnexpected: (complaint: Complaint) => void;
  /** Those since the last call began. */
  #open: Incident[] = [];
  readonly #claimed = new Set<ChannelEvent>();
  readonly #claimedItems = new Set<string>();
  readonly #blockingItems = new Set<string>();
  /** An exit whose attention has yet to come. */
  #exit?: Incident;

  /** `onUnexpected` hears of an incident at once, if no step could be waiting for it. */
  constructor(events: StepEvents, onUnexpected: (complaint: Complaint) => void) {
    this.#events = events;
    this.#onUnexpected = onUnexpected;
    events.arrivals.add((event) => INCIDENT_CHANNELS.includes(event.channel) && this.#onEvent(event));
    events.claims.add((event) => {
      this.#claimed.add(event);
      const item = blockingItemIn(event);
      if (item !== undefined) this.#claimedItems.add(item.attentionId);
    });
  }

  /** The first incident that no step has waited for. Ask before each call, after which none can, and at the end. */
  settle(): Complaint | undefined {
    const unexpected = this.#open.find((incident) => !this.#isExpected(incident));
    this.#open = [];
    this.#claimed.clear();
    this.#claimedItems.clear();
    return unexpected?.complaint;
  }

  /** For a server that keeps attention, and sends no events about it. */
  unannounced(item: AttentionItem | null): Complaint | undefined {
    if (!item?.blocking || this.#blockingItems.has(item.attentionId)) return undefined;
    this.#blockingItems.add(item.attentionId);
    return attentionComplaint(item, OPENED);
  }

  #isExpected({ events, attentionId }: Incident): boolean {
    return events.some((event) => this.#claimed.has(event)) || this.#claimedItems.has(attentionId!);
  }

  #onEvent(event: ChannelEvent): void {
    const { channel, payload } = event;
    if (channel === STATUS_CHANNEL) {
      if (isObject(payload) && payload.state === "exited") {
        this.#exit = { complaint: exitComplaint(payload), events: [event] };
        this.hasQuit = this.bearsQuit && payload.exitCode === 0;
        if (!this.hasQuit) this.#add(this.#exit);
      } else if (isObject(payload) && payload.event === "game") this.#exit = undefined;
      return;
    }
    const item = blockingItemIn(event);
    const exit = this.#exit;
    this.#exit = undefined;
    // The attention of a quit that was asked for does not block.
    exit?.events.push(event);
    if (item === undefined) return;
    const isNews = !this.#blockingItems.has(item.attentionId) || bringsError(item);
    this.#blockingItems.add(item.attentionId);
    if (exit === undefined && isNews) {
      this.#add({ complaint: attentionComplaint(item, channel), events: [event], attentionId: item.attentionId });
    }
  }

  #add(incident: Incident): void {
    this.#open.push(incident);
    if (!INCIDENT_CHANNELS.some((channel) => this.#events.isAwaited(channel))) this.#onUnexpected(incident.complaint);
  }
}

function blockingItemIn({ channel, payload }: ChannelEvent): AttentionItem | undefined {
  const isBlocking = (channel === OPENED || channel === UPDATED) && isObject(payload) && payload.blocking === true;
  return isBlocking ? payload as unknown as AttentionItem : undefined;
}

/** An item that blocks goes on blocking when a mere warning is added to it. */
function bringsError(item: AttentionItem): boolean {
  const latest = latestIn(item);
  return latest.length === 0 || latest.some(({ level }) => level === "error" || level === "fatal");
}

/** What the last report has added to an item. */
export function latestIn({ sample, latestSequence }: AttentionItem): NonNullable<AttentionItem["sample"]> {
  return Array.isArray(sample) ? sample.filter((each) => each?.latestSequence === latestSequence) : [];
}

function attentionComplaint(item: AttentionItem, channel: string): Complaint {
  const summary = quote(latestIn(item).at(-1)?.message ?? item.summary, 1000);
  const fix = `if that is meant to happen, add a step with wait = "${channel}"`;
  return { kind: "attention", message: `the game needs attention (${item.severity}): ${summary}; ${fix}` };
}

function exitComplaint({ exitCode, signal }: { exitCode?: unknown; signal?: unknown }): Complaint {
  const isKnown = exitCode !== undefined || signal !== undefined;
  const status = { code: Number(exitCode), signal: (signal ?? null) as Deno.Signal | null };
  return { kind: "exit", message: `the game ${isKnown ? howItEnded(status) : "has ended"}` };
}
