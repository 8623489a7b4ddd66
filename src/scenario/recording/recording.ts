import { Call } from "../../service/call.ts";
import type { Gateway, LocalService } from "../../service/gateway.ts";
import { HostError } from "../../service/host_error.ts";
import { Waiters } from "../../service/waiters.ts";
import type { Story } from "../../service/witness.ts";
import { messageOf } from "../../text/wording.ts";
import { assignment } from "../toml_text.ts";
import { type Entry, Recorder } from "./recorder.ts";
import { retell, type Retold } from "./retold.ts";
import type { Take } from "./stage.ts";
import { comment, StepWriter } from "./step_writer.ts";
import type { Secrets } from "./templates.ts";

/** A recording under way: it hears what one client may see, and gathers the steps until they are taken. */
export class Recording {
  /** Why it has ended by itself, if it has. */
  cutShort?: string;
  /** The steps in all the text so far. */
  stepCount = 0;
  /** Is called when there is text to take. */
  onText?: () => void;
  readonly id: string = crypto.randomUUID();
  /** Woken when the draft has grown, and at the end. */
  readonly changes: Waiters = new Waiters();
  readonly #service: LocalService;
  readonly #recorder: Recorder;
  readonly #writer: StepWriter;
  readonly #take: Take;
  readonly #entries: Entry[] = [];
  readonly #ownFault: (error: unknown) => unknown;
  readonly #stopObserving: () => void;
  /** What stands between the scenario's name and its steps. */
  readonly #settings: string;
  #text: string;
  #isOver = false;

  /** It closes `service` at its end, which comes by itself after `room` characters. */
  constructor(gateway: Gateway, service: LocalService, secrets: Secrets, room: number, take: Take) {
    this.#service = service;
    this.#ownFault = (error) => error instanceof HostError ? error : gateway.ownFault(error);
    this.#take = take;
    this.#text = this.#settings = Object.entries(take.settings).map(([key, value]) => assignment(key, value)).join("") +
      (take.warning ? comment(take.warning) : "");
    let size = 0;
    const writer = this.#writer = new StepWriter(secrets, take.home);
    const recorder = this.#recorder = new Recorder(writer, secrets, (entry) => {
      if (this.#isOver) return;
      if ((size += entry.text.length) > room) return this.#cut(`it reached ${room} characters, which is the limit`);
      this.stepCount = writer.count;
      this.#add(entry);
    }, take.witness);
    // These run inside the calls of other clients, which a fault here must not fail.
    const guarded = <T>(listener: (value: T) => void) => (value: T): void => {
      try {
        listener(value);
      } catch (error) {
        this.#cut(`of ${messageOf(gateway.ownFault(error))}`);
      }
    };
    this.#stopObserving = gateway.observe(
      service.identity,
      guarded((request) => {
        // A call that the host's stop cuts off has no outcome of its own.
        if (!gateway.isStopping) recorder.onRequest(request);
      }),
    );
    const listen = (): void => {
      const channels = service.offered().channels.filter(Recorder.hears);
      service.events.subscribe(channels, guarded((event) => recorder.onEvent(event)), new Call()).catch(() => {});
    };
    service.onChange(({ kind }) => kind === "catalog" && listen());
    listen();
  }

  /** The draft since it was last taken. It is a whole scenario, which checks less than the final one. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }

  /** The same, left where it is. */
  get draft(): string {
    return this.#text;
  }

  /** Ends it with no final text. */
  async drop(): Promise<void> {
    this.#recorder.finish();
    this.#leave();
    await this.#take.end();
  }

  /** Ends it, and gives all that stands below the scenario's name. */
  async finish(hasFiles: boolean, call: Call): Promise<Retold & { warning?: string }> {
    await this.#take.flush();
    this.#recorder.finish();
    this.#leave();
    let story: Story = { calls: new Map(), ending: [] };
    try {
      story = await this.#take.witness?.finish(call, this.stepCount > 0) ?? story;
    } catch (error) {
      story.warning = `Its screens could not be worked through (${
        messageOf(this.#ownFault(error))
      }), so it checks little.`;
    }
    await this.#take.end();
    const retold = retell(this.#entries, story, this.#writer, hasFiles);
    const warning = [this.#take.warning, this.cutShort, story.warning].filter(Boolean).join(" ") || undefined;
    return { ...retold, text: this.#settings + retold.text, warning };
  }

  #leave(): void {
    this.#isOver = true;
    this.#stopObserving();
    this.#service.close();
    this.changes.wakeAll();
  }

  #add(entry: Entry): void {
    this.#entries.push(entry);
    this.#text += entry.text;
    this.onText?.();
    this.changes.wakeAll();
  }

  #cut(cause: string): void {
    this.#leave();
    this.cutShort = `The recording ended early, because ${cause}.`;
    this.#add({ text: `\n${comment(this.cutShort)}` });
  }
}
