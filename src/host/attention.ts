import type { Acknowledgement, AttentionItem, Severity } from "../service/service.ts";
import { shorten } from "../text/wording.ts";
import type { EventBus } from "./event_bus.ts";

const SEVERITIES: Severity[] = ["info", "warning", "error", "fatal"];
const MOST_SAMPLES = 10;
const LONGEST_SUMMARY = 1000;

/** Something urgent. Errors block unless told otherwise, and a fatal one voids what the agent knew. */
export interface Incident {
  severity: Severity;
  summary: string;
  blocking?: boolean;
  stateInvalidated?: boolean;
  /** An open item that is as bad keeps its summary. */
  isConsequence?: boolean;
}

/** Folds incidents into one item until a client acknowledges it. Items are replaced, never changed. */
export class Attention {
  readonly #events: EventBus;
  current: AttentionItem | null = null;

  constructor(events: EventBus) {
    this.#events = events;
  }

  report({ severity, blocking, stateInvalidated, isConsequence, ...incident }: Incident): void {
    const open = this.current;
    const summary = shorten(incident.summary, LONGEST_SUMMARY) || "(no text)";
    const sequence = this.#events.cursor;
    const staysWorse = open !== null && rank(open.severity) + (isConsequence ? 1 : 0) > rank(severity);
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
