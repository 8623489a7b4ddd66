// A console on TCP that knows one command: `echo TEXT` says the text.
import { readLines } from "./console_lines.ts";

const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
console.error(`listening on 127.0.0.1:${listener.addr.port} `);
for await (const socket of listener) {
  const say = readLines(socket, (lines) => say(lines.map((line) => line.slice("echo ".length))));
}
