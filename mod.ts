/** A client for any GABP server. See `docs/client.md`. @module */
export { GabpClient } from "./src/client/client.ts";
export type { Welcome } from "./src/client/descriptors.ts";
export type { EventStream } from "./src/client/event_stream.ts";
export { ConnectionError } from "./src/client/link.ts";
export type { ConnectionState, ConnectOptions, RequestOptions } from "./src/client/reconnecting_link.ts";
export type { Target } from "./src/client/target.ts";
export { ErrorCode, GabpError } from "./src/gabp/error_codes.ts";
export type {
  Acknowledgement,
  AttentionItem,
  ChannelEvent,
  ResourceContent,
  ResourceDescriptor,
  StateChange,
  ToolDescriptor,
} from "./src/service/service.ts";
export { VERSION } from "./src/version.ts";
