import { Call } from "../../service/call.ts";
import type { Gateway, LocalService } from "../../service/gateway.ts";
import { messageOf } from "../../text/wording.ts";
import { Recorder } from "./recorder.ts";
import { comment } from "./step_writer.ts";
import type { Secrets } from "./templates.ts";

/** A recording under way: it hears what one client may see, and gathers the steps until they are taken. */
export class Recording {
  /** Why it has ended by itself, if it has. */
  cutShort?: string;
  /** The steps in all the text so far. */
  stepCount = 0;
  /** Is called when there is text to take. */
  onText?: () => void;
  readonly #service: LocalService;
  readonly #recorder: Recorder;
  readonly #stopObserving: () => void;
  #text = "";
  #isOver = false;

  /** It closes `service` at its end, which comes by itself after `room` characters. */
  constructor(gateway: Gateway, service: LocalService, secrets: Secrets, room: number) {
    this.#service = service;
    let size = 0;
    const recorder: Recorder = this.#recorder = new Recorder(secrets, (text) => {
      if (this.#isOver) return;
      if ((size += text.length) > room) return this.#cut(`it reached ${room} characters, which is the limit`);
      this.stepCount = recorder.stepCount;
      this.#add(text);
    });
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

  /** The text since it was last taken. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }

  end(): void {
    this.#recorder.finish();
    this.#leave();
  }

  #leave(): void {
    this.#isOver = true;
    this.#stopObserving();
    this.#service.close();
  }

  #add(text: string): void {
    this.#text += text;
    this.onText?.();
  }

  #cut(cause: string): void {
    this.#leave();
    this.cutShort = `The recording ended early, because ${cause}.`;
    this.#add(`\n${comment(this.cutShort)}`);
  }
}
