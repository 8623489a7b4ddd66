import { PASSWORD } from "../../fixtures/rcon_stand_ins.ts";
import { type RunOptions, startHost } from "../../support/host_process.ts";

export const numbered = (count: number) => Array.from({ length: count }, (_, at) => `line ${at}!`).join("\n");

export function answer(command: string) {
  const [verb, argument] = command.split(" ");
  if (verb === "lines") return numbered(Number(argument));
  if (verb === "settings") return `password is "${PASSWORD}"`;
  return verb === "mute" ? undefined : `ran ${command}`;
}

type Options = RunOptions & { password?: string; manifest?: string };

const TOOL = 'tools."a/run" = { rcon = "{{line}}", params.line = "string", max_output = "20KiB" }';

/** A host with a client, whose one tool runs any command. */
export async function startRconHost(protocol: string, port: number, options: Options = {}) {
  const { password = PASSWORD, manifest = TOOL, ...rest } = options;
  const process = await startHost({
    ...rest,
    manifest: `
      rcon = { protocol = "${protocol}", port = ${port}, password = "{{env.RCON_PASSWORD}}", gap = 0 }
      limits.reply_size = "200KiB"
      ${manifest}
    `,
    env: { ...rest.env, RCON_PASSWORD: password },
  });
  const peer = await process.connect();
  return {
    process,
    peer,
    run: (line: string) => peer.call("a/run", { line }),
    fail: (line: string) => peer.callError("a/run", { line }),
    [Symbol.asyncDispose]: () => process[Symbol.asyncDispose](),
  };
}
