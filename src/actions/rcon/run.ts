import { parseTemplate } from "../../text/template.ts";
import { decodeText, type Encoding } from "../../text/encoding.ts";
import { plainText } from "../../text/plain_text.ts";
import type { ActionContext, ActionRunner, Producer } from "../action.ts";
import { commandEscape, fill } from "../fill.ts";
import { outputRunner } from "../output_runner.ts";
import { RconConnection } from "./connection.ts";
import type { RconSettings } from "./kind.ts";
import { protocol } from "./source/protocol.ts";

const MINECRAFT_COLOURS = /§[0-9a-fk-orx]/gi;

export const RUNNER: ActionRunner<{ rcon?: string }, { rcon?: RconSettings }> = outputRunner(
  ({ entry }, context) => rconProducer(entry.rcon!, entry.encoding, context),
  { isReply: true },
);

function rconProducer(
  line: string,
  encoding: Encoding | undefined,
  { manifest, game, limits, keep }: ActionContext<{ rcon?: RconSettings }>,
): Producer {
  const settings = manifest.rcon!;
  const rcon = keep("rcon", settings, () => new RconConnection(settings, protocol(), limits));
  const template = parseTemplate(line);
  const escape = commandEscape("rcon.forbid", settings.forbid);
  return async (args, call, capacity) => {
    const command = fill(template, args, escape);
    await game.whenReady(call);
    const output = await rcon.run(command, capacity, call);
    const { text, wasReplaced } = decodeText(output.bytes, encoding, output.overflowed);
    return { ...output, bytes: new TextEncoder().encode(plainText(text).replace(MINECRAFT_COLOURS, "")), wasReplaced };
  };
}
