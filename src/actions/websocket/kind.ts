import { type Problem, problem } from "../../schema/problem.ts";
import type { Path } from "../../schema/violations.ts";
import { isObject } from "../../text/json.ts";
import type { ActionKind } from "../action.ts";
import { clashProblems } from "../checks.ts";
import { credentialSecrets } from "../credentials.ts";
import { HEADERS } from "../headers.ts";
import { RESULT_KEYS } from "../result_keys.ts";
import { urlProblems } from "../url.ts";
import { isWholeArgument, type WebSocketMessage } from "./message.ts";

/** Sends one message over a connection that stays open, and yields the reply. */
export const WEBSOCKET: ActionKind<{ websocket?: WebSocketMessage }> = {
  key: "websocket",
  keys: {
    websocket: {
      description: "One message to a WebSocket server.",
      type: "object",
      "x-expected": 'a table such as { url = "ws://127.0.0.1:8080/path", text = "status" }',
      properties: {
        url: { description: "Placeholders may stand in the path and the query.", type: "string" },
        headers: HEADERS,
        json: { description: "A JSON message. A string that is only a placeholder keeps the value's type." },
        text: { description: "A text message.", type: "string" },
        id_key: {
          ...RESULT_KEYS.pick,
          description: "The key of json that the host sets to a number, which the reply carries too.",
          "x-expected": 'a key such as "id", or keys joined by dots',
        },
        forbid: { description: "Characters refused in a value of text, such as a command separator.", type: "string" },
      },
      required: ["url"],
      additionalProperties: false,
    },
  },
  templates: ({ websocket }) => ({ websocket }),
  problems: ({ path, entry: { websocket } }) => websocket ? messageProblems([...path, "websocket"], websocket) : [],
  secrets: ({ websocket }, variables) => credentialSecrets(websocket!, variables),
  load: async () => (await import("./run.ts")).RUNNER,
};

function messageProblems(path: Path, message: WebSocketMessage): Problem[] {
  const hasNoPlaceForId = "id_key" in message && !isObject(message.json) && !isWholeArgument(message.json);
  return [
    ...urlProblems([...path, "url"], message.url, "ws"),
    ...clashProblems(path, message, "json", "text"),
    ...clashProblems(path, message, "json", "forbid"),
    ..."json" in message || "text" in message ? [] : [problem(path, "has nothing to send: add json or text")],
    ...hasNoPlaceForId
      ? [problem([...path, "id_key"], "needs json to be a table, in which the host sets that key")]
      : [],
  ];
}
