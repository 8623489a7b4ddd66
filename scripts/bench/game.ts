// The game behind both the host and the floor. The floor passes GABP messages through as they are, so the game reads
// those as well as adapter lines, and a client sends and gets the same bytes from both.
const EVENT_ID = crypto.randomUUID();
const decoder = new TextDecoder();
const encoder = new TextEncoder();
let output = "";

function flush(): void {
  const bytes = encoder.encode(output);
  output = "";
  for (let at = 0; at < bytes.length;) at += Deno.stdout.writeSync(bytes.subarray(at));
}

function send(message: object): void {
  output += `@gabp ${JSON.stringify(message)}\n`;
  if (output.length > 65_536) flush();
}

function run(name: string, args: { a: number; b: number; count: number }, isGabp: boolean): unknown {
  if (name === "bench/add") return { sum: args.a + args.b };
  if (name === "bench/echo") return args;
  const channel = "bench/tick";
  for (let seq = 0; seq < args.count; seq++) {
    const payload = { x: seq, y: 64, name: "player" };
    send(
      isGabp
        ? { v: "gabp/1", id: EVENT_ID, type: "event", channel, seq, payload }
        : { type: "event", channel, payload },
    );
  }
  return {};
}

function handle(line: string): void {
  const { type, id, name, arguments: args, method, params } = JSON.parse(line.slice("@gabp ".length));
  if (type === "call") send({ type: "result", id, result: run(name, args, false) });
  if (type !== "request") return;
  send({
    v: "gabp/1",
    id,
    type: "response",
    result: method === "tools/call" ? run(params.name, params.arguments, true) : {},
  });
}

const tools = [
  { name: "bench/add", params: { a: "integer", b: { type: "integer", minimum: 0 } } },
  { name: "bench/echo", params: { text: "string" } },
  { name: "bench/emit", params: { count: "integer" } },
];
if (Deno.args[0] !== "--silent") send({ type: "hello", name: "bench", tools, events: ["bench/tick"] });
flush();

const buffer = new Uint8Array(65_536);
let unfinished = "";
for (let length; (length = Deno.stdin.readSync(buffer)) !== null;) {
  const lines = decoder.decode(buffer.subarray(0, length), { stream: true }).split("\n");
  lines[0] = unfinished + lines[0];
  unfinished = lines.pop()!;
  lines.forEach(handle);
  flush();
}
