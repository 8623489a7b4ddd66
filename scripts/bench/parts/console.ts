import { interleaved, rowOfExcess } from "../comparison.ts";
import { readLines } from "../console_lines.ts";
import { Load } from "../load.ts";
import { medianTime } from "../measurements.ts";
import { Server } from "../servers.ts";

/** What the host adds to a call of a TCP console with a marker, with the way from its own client. */
export async function tcpConsole(): Promise<void> {
  await using server = await Server.console();
  const table = `[game.console]\ntcp = ${server.port}\nmarker = "echo {{marker}}"\n`;
  const tool = `[tools."bench/echo"]\nparams.n = "integer"\nconsole = "echo {{n}}"\n`;
  await using host = await Server.host({ manifest: table + tool });
  host.discardOutput();
  using load = await Load.connect(host);
  using socket = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
  const bareEcho = bareClient(socket);
  const [ours, bare] = await interleaved(
    () => echoTime(async (n) => (await load.call<{ text: string }>("bench/echo", `{"n":${n}}`)).text),
    () => echoTime(bareEcho),
  );
  rowOfExcess("A call to a TCP console with a marker, against a bare client", [ours, bare], 1);
}

/** Sends the command and a marker in one write, and reads up to the marker. */
function bareClient(socket: Deno.TcpConn): (n: number) => Promise<string> {
  let heard: string[] = [];
  let done: (reply: string) => void;
  const write = readLines(socket, (lines) => {
    heard.push(...lines);
    if (heard.at(-1) === "end") done(heard.slice(0, -1).join("\n"));
  });
  return (n) =>
    new Promise((resolve) => {
      [heard, done] = [[], resolve];
      write([`echo ${n}`, "echo end"]);
    });
}

function echoTime(echo: (n: number) => Promise<string>): Promise<number> {
  return medianTime(1000, async (n) => {
    if (await echo(n) !== String(n)) throw new Error(`Command ${n} got another's reply`);
  });
}
