// The floor: a relay that only reframes, between its sockets and the game. It parses no JSON and checks nothing, and
// sends each line of the game to every client. It gathers its writes as the host does.
import { readerAndWriter, writableSink } from "../../src/system/byte_stream.ts";
import { GatheredWriter } from "../../src/system/gathered_writer.ts";
import { frame, readFrames } from "./frames.ts";

const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
const game = new Deno.Command(Deno.args[0], { args: Deno.args.slice(1), stdin: "piped", stdout: "piped" }).spawn();
const toGame = new GatheredWriter(writableSink(game.stdin));
const clients = new Set<GatheredWriter>();
console.error(`listening on 127.0.0.1:${listener.addr.port} `);

(async () => {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of game.stdout) {
    const lines = decoder.decode(chunk).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) {
      const text = frame(line.slice("@gabp ".length));
      for (const client of clients) client.write(text);
    }
  }
})();

for await (const socket of listener) {
  socket.setNoDelay(true);
  const client = new GatheredWriter({ ...readerAndWriter(socket, socket), end: () => socket.closeWrite() });
  clients.add(client);
  readFrames(socket, (body) => toGame.write(`@gabp ${body}\n`)).then(() => {
    clients.delete(client);
    socket.close();
  });
}
