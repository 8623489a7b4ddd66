import type { LoggingLevel } from "@modelcontextprotocol/server";
import { isObject } from "../text/json.ts";

const LEVELS: LoggingLevel[] = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];

// The first of these words in a line counts, so that "[INFO] 0 errors" is no error.
const LEVEL_WORD =
  /\b(?:(?<critical>fatal|panic|critical|crash(?:ed)?)|(?<error>err|severe|traceback|failed|(?!terror)\w{0,40}(?:error|exception))|(?<warning>warn(?:ing)?)|(?<notice>notice)|(?<info>info)|(?<debug>debug|dbg|trace|verbose))\b/i;
const SEARCHED_LENGTH = 200;

export interface LogMessage {
  level: LoggingLevel;
  logger: string;
  data: unknown;
}

/** An event of `system/log` as MCP logging. Other servers than ours send `{level, message}`, or anything else. */
export function logMessage(payload: unknown): LogMessage {
  const { stream, text, message, level } = isObject(payload) ? payload : { text: payload } as Record<string, unknown>;
  const data = text ?? message ?? payload ?? null;
  const logger = typeof stream === "string" ? stream : "game";
  const byStream = logger === "host" ? "warning" : logger === "stderr" ? "notice" : "info";
  return { level: levelIn(level) ?? levelIn(data) ?? byStream, logger, data };
}

export function isAtLeast(level: LoggingLevel, threshold: LoggingLevel): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(threshold);
}

function levelIn(text: unknown): LoggingLevel | undefined {
  const groups = typeof text === "string" ? LEVEL_WORD.exec(text.slice(0, SEARCHED_LENGTH))?.groups : undefined;
  return LEVELS.find((level) => groups?.[level] !== undefined);
}
