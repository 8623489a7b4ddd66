import { shorten } from "../text/wording.ts";
import type { EventBus } from "./event_bus.ts";

const SEVERITIES = ["info", "warning", "error", "fatal"] as const;
const MOST_SAMPLES = 10;
const LONGEST_SUMMARY = 1000;

export type Severity = typeof SEVERITIES[number];

/** The one open item that sums up urgent happenings. Its sequence numbers are cursors for `host/logs`. */
export interface AttentionItem {
  attentionId: string;
  state: "open" | "cleared";
  severity: Severity;
  blocking: boolean;
  stateInvalidated: boolean;
  summary: string;
  openedAtSequence: number;
  latestSequence: number;
  totalUrgentEntries: number;
  sample?: { level: Severity; message: string; repeatCount: number; latestSequence: number }[];
}

/** One urgent happening. Errors block unless told otherwise, and a fatal one voids what the agent knew. */
export interface Happening {
  severity: Severity;
  summary: string;
  blocking?: boolean;
  stateInvalidated?: boolean;
}

export interface Acknowledgement {
  acknowledged: boolean;
  attentionId: string;
  currentAttention: AttentionItem | null;
}

/** Folds happenings into one item until a client acknowledges it. Items are replaced, never changed. */
export class Attention {
  readonly #events: EventBus;
  current: AttentionItem | null = null;

  constructor(events: EventBus) {
    this.#events = events;
  }

  report({ severity, blocking, stateInvalidated, ...happening }: Happening): void {
    const open = this.current;
    const summary = shorten(happening.summary, LONGEST_SUMMARY) || "(no text)";
    const sequence = this.#events.cursor;
    const staysWorse = open !== null && rank(open.severity) > rank(severity);
    this.current = {
      attentionId: open?.attentionId ?? `attn_${crypto.randomUUID().slice(0, 8)}`,
      state: "open",
      severity: staysWorse ? open.severity : severity,
      blocking: open?.blocking || (blocking ?? rank(severity) >= rank("error")),
      stateInvalidated: open?.stateInvalidated || (stateInvalidated ?? severity === "fatal"),
      summary: staysWorse ? open.summary : summary,
      openedAtSequence: open?.openedAtSequence ?? sequence,
      latestSequence: sequence,
      totalUrgentEntries: (open?.totalUrgentEntries ?? 0) + 1,
      sample: withSample(open?.sample ?? [], severity, summary, sequence),
    };
    this.#events.emit(open === null ? "attention/opened" : "attention/updated", this.current);
  }

  acknowledge(attentionId: string): Acknowledgement {
    const open = this.current;
    const acknowledged = open?.attentionId === attentionId;
    if (acknowledged) {
      this.current = null;
      this.#events.emit("attention/cleared", { ...open, state: "cleared", blocking: false });
    }
    return { acknowledged, attentionId, currentAttention: this.current };
  }
}

function rank(severity: Severity): number {
  return SEVERITIES.indexOf(severity);
}

type Samples = NonNullable<AttentionItem["sample"]>;

// The first messages usually name the cause, so a full list gives up only its last place to a newcomer.
function withSample(samples: Samples, level: Severity, message: string, latestSequence: number): Samples {
  const same = samples.find((sample) => sample.level === level && sample.message === message);
  const sample = { level, message, repeatCount: (same?.repeatCount ?? 0) + 1, latestSequence };
  if (same !== undefined) return samples.map((each) => each === same ? sample : each);
  return [...samples.slice(0, MOST_SAMPLES - 1), sample];
}
