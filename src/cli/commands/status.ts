import { listIn } from "../../client/descriptors.ts";
import { GabpError } from "../../gabp/error_codes.ts";
import { defined } from "../../text/json.ts";
import { printableLine } from "../../text/printable.ts";
import { hostStatus, ifOffered } from "../client/host_status.ts";
import { CLIENT_FLAGS, inSession, type Session } from "../client/session.ts";
import type { Command } from "../command.ts";
import { commandLine } from "../command_line.ts";
import { note, print, printJson } from "../output/print.ts";
import { type ServerStatus, statusText } from "../output/status_text.ts";

export const command: Command = {
  usage: "[FLAGS]",
  details: "The exit code is 0 whenever the server answers, whatever the state of its game.",
  flags: {
    state: { help: "Read the game's state components too" },
    ack: { help: "Acknowledge the open attention item first" },
    ...CLIENT_FLAGS,
  },
  words: { least: 0, most: 0 },
  examples: ["gabp-host status", "gabp-host status --state --json"],

  run: (invocation) =>
    inSession(invocation, {}, async (session) => {
      if (invocation.has("ack")) await acknowledge(session);
      const status = await statusOf(session, invocation.has("state"));
      if (invocation.has("json")) return await printJson(status);
      await print(statusText(status, commandLine("status", "--ack", ...session.serverWords)));
    }),
};

async function acknowledge({ client, signal }: Session): Promise<void> {
  const item = await client.currentAttention({ signal });
  if (item === null) return note("No attention item is open.");
  const { acknowledged } = await client.acknowledgeAttention(item.attentionId, { signal });
  note(printableLine(`${acknowledged ? "Acknowledged" : "No longer open"}: ${item.summary}`));
}

async function statusOf(session: Session, withState: boolean): Promise<ServerStatus> {
  const { client, signal } = session;
  const { app, serverInfo, capabilities } = client.welcome;
  const hasAttention = listIn(capabilities, "methods").includes("attention/current");
  return defined({
    app,
    address: client.address,
    server: serverInfo,
    ...await hostStatus(session) ?? {
      tools: (await ifOffered(client.listTools(undefined, { signal })))?.length,
      attention: hasAttention ? await ifOffered(client.currentAttention({ signal })) : undefined,
    },
    channels: listIn(capabilities, "events").map(String),
    ...withState && await stateOf(session),
  });
}

/** The status is most wanted when the game is down, which is when its state cannot be had. */
async function stateOf({ client, signal }: Session): Promise<Pick<ServerStatus, "state" | "stateError">> {
  try {
    return { state: await client.getState(undefined, { signal }) };
  } catch (error) {
    if (error instanceof GabpError) return { stateError: error.message };
    throw error;
  }
}
