import { HostError } from "../host/host_error.ts";
import type { Limits } from "../host/limits.ts";
import type { GatheredWriter } from "../system/gathered_writer.ts";

/** Throws if the game has left so much of its input unread that no more should be queued. */
export function requireRoom(input: GatheredWriter, { game_backlog }: Limits): void {
  if (input.backlog <= game_backlog) return;
  const cause = `more than ${game_backlog} bytes are waiting (limits.game_backlog)`;
  throw new HostError("unavailable", `the game does not read its input: ${cause}`);
}
