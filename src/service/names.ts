/** The form that GABP gives the names of tools and channels. */
export const NAME_PATTERN = /^[a-z][a-z0-9_-]*(\/[a-z][a-z0-9_-]*)+$/;

export const LOG_CHANNEL = "system/log";
export const STATUS_CHANNEL = "system/status";
export const ATTENTION_CHANNELS = ["attention/opened", "attention/updated", "attention/cleared"] as const;
/** What a role must allow to clear attention. */
export const ACKNOWLEDGE = "attention/ack";

/** Whether only the host may define a tool of this name. */
export function isReservedTool(name: string): boolean {
  return name.startsWith("host/");
}

/** Whether only the host may emit on this channel. */
export function isReservedChannel(name: string): boolean {
  return name === LOG_CHANNEL || name === STATUS_CHANNEL || name.startsWith("attention/");
}

/** `world/get_date` → `World get date`. */
export function titleOf(name: string): string {
  const words = name.replace(/[/_-]+/g, " ").trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
