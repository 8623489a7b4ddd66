// The second baseline: vscode-jsonrpc answering in its own process, with no game behind it.
import { type AddressInfo, createServer } from "node:net";
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from "vscode-jsonrpc/node";

const server = createServer({ noDelay: true }, (socket) => {
  const connection = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  connection.onRequest("session/hello", () => ({}));
  connection.onRequest(
    "tools/call",
    ({ arguments: { a, b } }: { arguments: { a: number; b: number } }) => ({ sum: a + b }),
  );
  connection.listen();
  socket.on("error", () => {});
}).listen(0, "127.0.0.1", () => console.error(`listening on 127.0.0.1:${(server.address() as AddressInfo).port} `));
