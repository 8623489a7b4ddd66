import type { Encoding } from "../../text/encoding.ts";
import type { Duration } from "../../text/units.ts";

/** Each kind of RCON, with what carries it. */
export const PROTOCOLS = {
  source: { over: "tcp", load: async () => (await import("./source/protocol.ts")).protocol },
  quake: { over: "udp", load: async () => (await import("./quake/protocol.ts")).quake },
  goldsrc: { over: "udp", load: async () => (await import("./quake/protocol.ts")).goldSrc },
  battleye: { over: "udp", load: async () => (await import("./battleye/protocol.ts")).protocol },
  webrcon: { over: "tcp", load: async () => (await import("./webrcon/protocol.ts")).protocol },
} as const;

/** `[rcon]`. */
export interface RconSettings {
  protocol?: keyof typeof PROTOCOLS;
  host?: string;
  port: number | string;
  password: string;
  forbid?: string;
  gap?: Duration;
}

/** What RCON reads of a manifest. */
export interface RconTables {
  rcon?: RconSettings;
  game?: { command?: unknown; logs?: readonly string[]; encoding?: Encoding };
  events?: Record<string, { match?: string; file?: string }>;
}
