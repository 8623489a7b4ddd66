import { bytes, type Duration, milliseconds, type Size } from "../text/units.ts";
import { HostError } from "./host_error.ts";

const KIB = 1024;
const MIB = 1024 * KIB;

/** The bounds on all that a client, a game or a peer can make us hold or wait for. Named as in `[limits]`. */
export interface Limits {
  /** Bytes in one GABP message or adapter line. */
  message_size: number;
  /** Bytes in the headers of one frame. */
  header_size: number;
  /** Levels of arrays and objects in one message. */
  json_depth: number;
  /** Bytes that a client may send before its hello is accepted. */
  hello_size: number;
  /** Milliseconds that a client has for its hello. */
  hello_timeout: number;
  connections: number;
  /** Per connection. */
  requests_in_flight: number;
  /** Shell actions that run at once. */
  processes: number;
  /** Bytes kept of one line of game output. */
  line_length: number;
  /** Bytes read of an HTTP or RCON reply. */
  reply_size: number;
  /** Characters of base64 in all the images of one MCP result. Claude Desktop takes no result past 1 MB. */
  image_size: number;
  /** Bytes of one MCP result. The default leaves some of that 1 MB for the message around it. */
  result_size: number;
  /** Unsent data at which a subscriber is closed. */
  subscriber_backlog: number;
  /** Unsent data at which calls to a game that does not read are refused. */
  game_backlog: number;
  /** Text kept for `host/logs`, and as much again of events for `host/wait`. */
  log_size: number;
  /** Characters of JSON in all the state that adapters have published. */
  state_size: number;
  /** Background tasks kept, working or finished. */
  tasks: number;
  /** Steps in one call of `host/batch` or of a `steps` tool, with those of the calls inside it. */
  steps: number;
  /** Levels of such calls inside each other. */
  step_depth: number;
  /** Milliseconds that a finished task is kept. */
  task_expiry: number;
  /** Milliseconds that an idle MCP session over HTTP is kept. */
  session_expiry: number;
  /** Milliseconds for which a person who does nothing keeps the game. */
  takeover_timeout: number;
  /** Milliseconds that an action may take unless it sets its own `timeout`. GABS gives up after 30 s. */
  timeout: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  message_size: 16 * MIB,
  header_size: 8 * KIB,
  json_depth: 128,
  hello_size: 64 * KIB,
  hello_timeout: 10_000,
  connections: 256,
  requests_in_flight: 256,
  processes: 64,
  line_length: 64 * KIB,
  reply_size: 16 * MIB,
  image_size: 900 * KIB,
  result_size: 990_000,
  subscriber_backlog: 64 * MIB,
  game_backlog: 64 * MIB,
  log_size: 4 * MIB,
  state_size: 64 * MIB,
  tasks: 100,
  steps: 1000,
  step_depth: 8,
  task_expiry: 3_600_000,
  session_expiry: 1_800_000,
  takeover_timeout: 60_000,
  timeout: 25_000,
};

const TIME_LIMIT = /(timeout|expiry)$/;

/** `[limits]`, as a manifest writes it. */
export type LimitSettings = Partial<Record<keyof Limits, Size | Duration>>;

type Entries = Record<string, { max_output?: Size }>;

/** Every limit, in bytes, milliseconds or as a count. */
export function limitsOf(manifest: { limits?: LimitSettings; tools?: Entries; resources?: Entries }): Limits {
  const given: Partial<Limits> = Object.fromEntries(
    Object.entries(manifest.limits ?? {})
      .map(([key, value]) => [key, TIME_LIMIT.test(key) ? milliseconds(value) : bytes(value)]),
  );
  // Whoever has asked for more has a client that takes it. Text is sent twice, and with its escapes.
  const { image_size = 0, message_size = 0 } = given;
  const result_size = Math.max(
    DEFAULT_LIMITS.result_size,
    image_size + 64 * KIB,
    message_size > DEFAULT_LIMITS.message_size ? message_size - 64 * KIB : 0,
    ...Object.values({ ...manifest.tools, ...manifest.resources }).map(({ max_output = 0 }) => 3 * bytes(max_output)),
  );
  return { ...DEFAULT_LIMITS, result_size, ...given };
}

/** Throws if the game has left so much of its input unread that no more should be queued. */
export function requireRoom(backlog: number, { game_backlog }: Limits): void {
  if (backlog <= game_backlog) return;
  const cause = `more than ${game_backlog} bytes are waiting (limits.game_backlog)`;
  throw new HostError("unavailable", `the game does not read its input: ${cause}`);
}
