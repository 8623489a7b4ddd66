import { readerAndWriter, readToEnd } from "../../src/system/byte_stream.ts";

/** Hands over the whole lines of each read of a socket, and returns the way to write some. */
export function readLines(socket: Deno.TcpConn, onLines: (lines: string[]) => void): (lines: string[]) => void {
  const stream = readerAndWriter(socket, socket);
  const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];
  let unfinished = "";
  socket.setNoDelay(true);
  readToEnd(stream, (chunk) => {
    const lines = (unfinished + decoder.decode(chunk)).split("\n");
    unfinished = lines.pop()!;
    if (lines.length > 0) onLines(lines);
  });
  return (lines) => void stream.write(encoder.encode(`${lines.join("\n")}\n`));
}
