import { Call } from "../../service/call.ts";
import type { Gateway, Identity } from "../../service/gateway.ts";
import { HostError } from "../../service/host_error.ts";
import type { Caller } from "../../service/tool.ts";
import { defined, type JsonObject } from "../../text/json.ts";
import { messageOf } from "../../text/wording.ts";
import { nameOf, scenarioHead } from "./head.ts";
import { Recording } from "./recording.ts";
import { newScenarioPath, saveScenario } from "./saving.ts";
import type { Stage } from "./stage.ts";
import type { Secrets } from "./templates.ts";

/** Characters in a recording that the host keeps, and in one that it sends on. No larger scenario would be read. */
const ROOM = { kept: 4 * 1024 * 1024, sent: 24 * 1024 * 1024 };
/** Recordings at once, past which only the owner can begin one. */
const MOST = 16;
/** Short, since a browser has only six connections to the host for all its tabs. */
const DRAFT_WAIT_MS = 1000;
const NO_STEPS = "Nothing was recorded: a step is a call or a read that is made between start and stop.";

/** The recordings of one host. */
export class Recordings {
  readonly #gateway: Gateway;
  readonly #secrets: Secrets;
  readonly #stage: Stage;
  /** One for each identity, so that it can be stopped from another connection. Nothing while it is being begun. */
  readonly #kept = new Map<string, Recording | undefined>();
  /** Those that are sent on, by the connection that they go to. */
  readonly #followed = new Map<object, { recording: Recording; done(): void }>();

  /** The key of the kept one that has the game on a private profile. */
  #freshKey?: string;

  constructor(gateway: Gateway, secrets: Secrets, stage: Stage) {
    this.#gateway = gateway;
    this.#secrets = secrets;
    this.#stage = stage;
  }

  async start(caller: Caller, isFresh: boolean, call: Call): Promise<JsonObject> {
    const key = keyOf(caller.identity);
    if (this.#kept.has(key)) {
      throw new HostError("bad-arguments", `a recording is under way: take it with action "stop", and start again`);
    }
    const beginning = this.#begin(caller, isFresh, ROOM.kept, call);
    this.#kept.set(key, undefined);
    try {
      const { recording, warning } = await beginning;
      this.#kept.set(key, recording);
      if (isFresh) this.#freshKey = key;
      return defined({ recording: true, warning });
    } catch (error) {
      this.#kept.delete(key);
      throw error;
    }
  }

  status(identity: Identity): JsonObject {
    const recording = this.#kept.get(keyOf(identity));
    return defined({ recording: recording !== undefined, steps: recording?.stepCount, warning: recording?.cutShort });
  }

  /**
   * A copy of the draft, for a client that wants to have it should the host go. With the cursor of the last copy it
   * waits a moment for more, and gives only that. `isWhole` says that the cursor was none of this recording's.
   */
  async draft(identity: Identity, cursor: string | undefined, call: Call): Promise<JsonObject> {
    const key = keyOf(identity);
    const cursorOf = ({ id, draft }: Recording): string => `${id} ${draft.length}`;
    const before = this.#kept.get(key);
    if (before !== undefined && cursor === cursorOf(before)) await before.changes.wait(call, DRAFT_WAIT_MS);
    const recording = this.#kept.get(key);
    if (recording === undefined) return { recording: false };
    const [id, length] = cursor?.split(" ") ?? [];
    const isWhole = id !== recording.id;
    const text = isWhole ? scenarioHead(nameOf("")) + recording.draft : recording.draft.slice(Number(length));
    return { ...this.status(identity), text, isWhole, cursor: cursorOf(recording) };
  }

  /** One that this connection follows comes first. Its follower writes the files, as does whoever `takesPictures`. */
  async stop(
    { identity, origin }: Caller,
    file: string | undefined,
    call: Call,
    takesPictures: boolean,
  ): Promise<JsonObject> {
    const followed = this.#followed.get(origin);
    // A role that has gone must not keep the owner from the own saves.
    const mayTakeOver = identity.roles === undefined && !this.#kept.has(keyOf(identity));
    const key = (mayTakeOver && this.#freshKey) || keyOf(identity);
    const recording = followed?.recording ?? this.#kept.get(key);
    if (recording === undefined) {
      throw new HostError("bad-arguments", `no recording is under way: begin one with action "start"`);
    }
    if (file !== undefined && identity.roles !== undefined) {
      throw new HostError(
        "denied",
        `only the owner may have the host write a file: leave "file" out, and take the text`,
      );
    }
    const path = file === undefined ? undefined : newScenarioPath(file, this.#stage.folder());
    if (followed === undefined) this.#kept.delete(key);
    if (followed === undefined && key === this.#freshKey) this.#freshKey = undefined;
    this.#followed.delete(origin);
    call.clearExpiry();
    // A client that gives up waiting still gets its file.
    const finished = recording.finish(takesPictures || (path ?? followed) !== undefined, new Call());
    const { text: body, steps, pictures, warning: remark } = await finished.finally(followed?.done);
    const warning = steps === 0 ? NO_STEPS : remark;
    if (followed !== undefined && path === undefined) return defined({ text: body, steps, pictures, warning });
    const text = scenarioHead(nameOf(file ?? "")) + body;
    if (path === undefined || steps === 0) return defined({ text, steps, ...takesPictures && { pictures }, warning });
    try {
      saveScenario(path, text, pictures);
      return defined({ file: path, text, steps, warning });
    } catch (error) {
      return {
        text,
        steps,
        pictures,
        warning: `${file} could not be written (${messageOf(error)}), so save these yourself.`,
      };
    }
  }

  /**
   * Records for as long as the call lasts: each progress has the new text of the draft, and counts the steps. The first
   * has no steps, and says that recording has begun.
   */
  async follow(caller: Caller, isFresh: boolean, call: Call): Promise<JsonObject> {
    if (this.#followed.has(caller.origin)) throw new HostError("bad-arguments", "this connection is recording already");
    const { recording } = await this.#begin(caller, isFresh, ROOM.sent, call);
    const done = Promise.withResolvers<JsonObject>();
    const followed = { recording, done: () => done.resolve({ steps: recording.stepCount }) };
    const drop = (): unknown =>
      this.#followed.get(caller.origin) === followed && this.#followed.delete(caller.origin) && recording.drop();
    const report = (): void => call.onProgress!({ progress: recording.stepCount, message: recording.take() });
    // A step leaves at once, and so before its call's answer: a host that is killed has kept none back.
    recording.onText = () => {
      report();
      if (recording.cutShort !== undefined) done.resolve({ steps: recording.stepCount, warning: recording.cutShort });
    };
    this.#followed.set(caller.origin, followed);
    call.clearExpiry();
    report();
    call.onCancel((reason) => {
      drop();
      done.reject(reason);
    });
    return await done.promise.finally(drop);
  }

  async #begin(
    caller: Caller,
    isFresh: boolean,
    room: number,
    call: Call,
  ): Promise<{ recording: Recording; warning?: string }> {
    if (caller.identity.roles !== undefined && this.#kept.size + this.#followed.size >= MOST) {
      throw new HostError("unavailable", `${MOST} recordings are under way, which is the limit: try again later`);
    }
    const take = await this.#stage.open(caller, isFresh, call);
    if (call.reason !== undefined) await take.end();
    call.throwIfCancelled();
    const recording = new Recording(this.#gateway, caller.openService("caller"), this.#secrets, room, take);
    return { recording, warning: take.warning };
  }
}

function keyOf({ name, roles, token }: Identity): string {
  return JSON.stringify([name, roles, token]);
}
