import { decodeText, type Encoding } from "../../text/encoding.ts";
import { plainText } from "../../text/output/plain_text.ts";
import { isVariable, parseTemplate } from "../../text/template.ts";
import type { ActionContext, ActionRunner, Producer } from "../action.ts";
import { bindTemplate, commandEscape, fill } from "../fill.ts";
import { outputRunner } from "../output_runner.ts";
import { findVariable } from "../variables.ts";
import { RconConnection } from "./connection.ts";
import { PROTOCOLS, type RconTables } from "./settings.ts";

export const RUNNER: ActionRunner<{ rcon?: string }, RconTables> = outputRunner(
  ({ entry }, context) => rconProducer(entry.rcon!, entry.encoding, context),
  { isReply: true },
);

/** Makes the connection ready for calls, and has it listen if the server is likely to say something unasked. */
export async function standBy(context: ActionContext<RconTables>): Promise<() => void> {
  const { game, events = {} } = context.manifest;
  const rcon = await connectionOf(context);
  const hasRules = Object.values(events).some(({ match, file }) => match !== undefined && file === undefined);
  const isOnlyOutput = game?.command === undefined && !game?.logs?.length;
  const isWanted = rcon.protocol.speaksUnasked === true || (hasRules && isOnlyOutput);
  return () => rcon.configure({ isWanted, encoding: game?.encoding });
}

async function connectionOf(context: ActionContext<RconTables>): Promise<RconConnection> {
  const [settings, { variables }] = [context.manifest.rcon!, context.manifest];
  // A reload may change only the value of a variable, such as the password.
  const values = parseTemplate(JSON.stringify(settings)).filter(isVariable)
    .map(({ variable }) => findVariable(variable, variables));
  const protocol = await PROTOCOLS[settings.protocol ?? "source"].load();
  return context.keep("rcon", [settings, values], () => new RconConnection(settings, protocol(), context));
}

function rconProducer(line: string, encoding: Encoding | undefined, context: ActionContext<RconTables>): Producer {
  const template = bindTemplate(line, context.manifest.variables);
  let connection: RconConnection | undefined;
  return async (args, call, capacity) => {
    const rcon = connection ??= await connectionOf(context);
    const command = fill(
      template,
      args,
      commandEscape("rcon.forbid", context.manifest.rcon!.forbid ?? rcon.protocol.forbid),
    );
    await context.game.whenReady(call);
    const output = await rcon.run(command, capacity, call);
    const { text, wasReplaced } = decodeText(output.bytes, encoding, output.overflowed);
    return {
      ...output,
      bytes: new TextEncoder().encode(rcon.cleaned(plainText(text), output.overflowed)),
      wasReplaced,
    };
  };
}
