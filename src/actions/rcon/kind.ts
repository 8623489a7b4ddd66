import { parseTemplate } from "../../text/template.ts";
import { plainText } from "../../text/plain_text.ts";
import type { ActionContext, Producer } from "../action.ts";
import { commandEscape, fill } from "../fill.ts";

const MINECRAFT_COLOURS = /§[0-9a-fk-orx]/gi;

/** Sends a command to the RCON server, and yields the reply without its colour codes. */
export function rconProducer(line: string, { manifest, game, rcon }: ActionContext): Producer {
  const template = parseTemplate(line);
  const escape = commandEscape("rcon.forbid", manifest.rcon!.forbid);
  return async (args, call, capacity) => {
    const command = fill(template, args, escape);
    await game.whenReady(call);
    const { bytes, overflowed } = await rcon!.run(command, capacity, call);
    const text = plainText(new TextDecoder().decode(bytes, { stream: overflowed })).replace(MINECRAFT_COLOURS, "");
    return { bytes: new TextEncoder().encode(text), overflowed };
  };
}
