import { interleaved, rowOfExcess } from "../comparison.ts";
import { Load } from "../load.ts";
import { medianTime } from "../measurements.ts";
import { Server } from "../servers.ts";

/** What the host adds to a WebSocket call, with the way from its own client. */
export async function websocket(): Promise<void> {
  await using echo = await Server.webSocketEcho();
  const url = `ws://127.0.0.1:${echo.port}/`;
  const tool = `params.n = "integer"\nwebsocket = { url = "${url}", id_key = "id", json.n = "{{n}}" }`;
  await using host = await Server.host({ manifest: `[tools."bench/echo"]\n${tool}\n` });
  using load = await Load.connect(host);
  const socket = new WebSocket(url);
  await new Promise((resolve) => socket.onopen = resolve);
  const [ours, bare] = await interleaved(
    () => echoTime((n) => load.call("bench/echo", `{"n":${n}}`)),
    () =>
      echoTime((n) =>
        new Promise((resolve) => {
          socket.onmessage = ({ data }) => resolve(JSON.parse(data));
          socket.send(JSON.stringify({ id: n, n }));
        })
      ),
  );
  socket.close();
  rowOfExcess("A WebSocket call, against a bare client", [ours, bare], 1);
}

function echoTime(echo: (n: number) => Promise<{ n: number }>): Promise<number> {
  return medianTime(1000, async (n) => {
    if ((await echo(n)).n !== n) throw new Error(`Message ${n} got another's reply`);
  });
}
