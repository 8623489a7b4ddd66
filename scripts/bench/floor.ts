// The floor: a relay that only reframes, between its sockets and the game. It parses no JSON, checks nothing, makes one
// write for each read, and sends each line of the game to every client. It shares no code with the host.
import { frame, readFrames } from "./frames.ts";

const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
const game = new Deno.Command(Deno.args[0], { args: Deno.args.slice(1), stdin: "piped", stdout: "piped" }).spawn();
const toGame = game.stdin.getWriter();
const clients = new Set<Deno.Conn>();
const encoder = new TextEncoder();
console.error(`listening on 127.0.0.1:${listener.addr.port} `);

async function writeAll(socket: Deno.Conn, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await socket.write(bytes.subarray(at));
}

(async () => {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of game.stdout) {
    const lines = decoder.decode(chunk).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    const bytes = encoder.encode(lines.map((line) => frame(line.slice("@gabp ".length))).join(""));
    await Promise.allSettled([...clients].map((client) => writeAll(client, bytes)));
  }
})();

for await (const socket of listener) {
  socket.setNoDelay(true);
  clients.add(socket);
  let lines = "";
  readFrames(socket, (body) => lines += `@gabp ${body}\n`, () => {
    const bytes = encoder.encode(lines);
    lines = "";
    return toGame.write(bytes);
  }).then(() => {
    clients.delete(socket);
    socket.close();
  });
}
