import type { ActionContext, ActionRunner, Producer } from "../action.ts";
import { headersFiller } from "../headers.ts";
import { outputRunner } from "../output_runner.ts";
import { serverOf, urlFiller } from "../url.ts";
import { Connections } from "./connections.ts";
import { messageWriter, type WebSocketMessage } from "./message.ts";

const OPENING_BRACKETS = [0x5b, 0x7b];

export const RUNNER: ActionRunner<{ websocket?: WebSocketMessage }> = outputRunner(
  ({ entry }, context) => websocketProducer(entry.websocket!, context),
  { isReply: true, mayBeJson: true },
);

function websocketProducer(
  message: WebSocketMessage,
  { keep, limits, manifest: { variables } }: ActionContext,
): Producer {
  const connections = keep("websocket", null, () => new Connections(limits));
  const [urlFor, headersFor] = [urlFiller(message.url, "ws", variables), headersFiller(message, variables)];
  const name = `the WebSocket server at ${serverOf(message.url)}`;
  const idPath = message.id_key?.split(".");
  const writerFor = messageWriter(message, variables);
  return async (args, call) => {
    const write = writerFor(args);
    const target = { name, url: urlFor(args), headers: [...headersFor(args)], idPath };
    const { bytes, overflowed } = await connections.exchange(target, write, call);
    const isJson = message.text === undefined && OPENING_BRACKETS.includes(bytes.find((byte) => byte > 0x20)!);
    return { bytes, overflowed, mimeType: isJson ? "application/json" : undefined };
  };
}
