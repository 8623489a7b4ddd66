// A program as a user of the released library wrote it, with every export and public member. Its test checks its types.
import {
  type Acknowledgement,
  type AttentionItem,
  type ChannelEvent,
  ConnectionError,
  type ConnectionState,
  type ConnectOptions,
  ErrorCode,
  type EventStream,
  GabpClient,
  GabpError,
  type RequestOptions,
  type ResourceContent,
  type ResourceDescriptor,
  type StateChange,
  type Target,
  type ToolDescriptor,
  VERSION,
  type Welcome,
} from "../../mod.ts";

export async function useEverything(target: Target, startFire: () => void): Promise<Record<string, unknown>> {
  const limits: RequestOptions = { timeout: 40_000, signal: new AbortController().signal };
  const clientInfo = { name: "user", version: VERSION };
  const options: ConnectOptions = { ...target, ...limits, helloTimeout: 40_000, reconnect: false, clientInfo };
  await using client = await GabpClient.connect(options);
  const welcome: Welcome = client.welcome;
  const changes: ConnectionState[] = [];
  const heard: ChannelEvent[] = [];
  client.onConnection((change) => changes.push(change));
  const stopHearing = client.onEvent((event) => heard.push(event));

  const tools: ToolDescriptor[] = await client.listTools({ tags: ["read-only"], namePattern: "town/*" }, limits);
  const { text } = await client.callTool<{ text: string }>("town/greet", { name: "Ann" }, limits);
  const refusal = await client.request("no/such", {}, limits).catch((error) => error);
  const resources: ResourceDescriptor[] = await client.listResources({ pattern: "gabp://game/*" }, limits);
  const map: ResourceContent = await client.readResource("gabp://game/map", limits);
  const state = await client.getState(["people"], { playerId: "p1" });
  const change: StateChange = await client.setState({ people: 20 }, { playerId: "p1" });

  const stream: EventStream = await client.events(["town/grew"], limits);
  await stream.add(["attention/opened"]);
  const subscribed = [...stream.subscribed];
  startFire();
  for await (const { channel } of stream) if (channel === "attention/opened") break;
  await stream.close();
  stopHearing();
  const item: AttentionItem | null = await client.currentAttention(limits);
  const acknowledgement: Acknowledgement = await client.acknowledgeAttention(item!.attentionId, limits);

  const wasConnected = client.isConnected;
  await client.close();
  const afterClosing = await client.listTools().catch((error) => error);
  return {
    app: welcome.app.name,
    address: client.address,
    tools,
    text,
    isNoMethod: refusal instanceof GabpError && refusal.code === ErrorCode.noMethod,
    resources,
    map,
    state,
    change,
    subscribed,
    heard,
    acknowledgement,
    connected: [wasConnected, client.isConnected],
    changes,
    isConnectionError: afterClosing instanceof ConnectionError,
  };
}
