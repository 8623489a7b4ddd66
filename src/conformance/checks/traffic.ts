import { count } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { skip } from "../finding.ts";
import type { Observer, Topic } from "../observer.ts";

/** These send nothing. They judge all that the server has sent during the other checks. */
export const TRAFFIC_CHECKS: Check[] = [{
  id: "events/order",
  title: "On each channel, seq rises by one",
  spec: "gabp.md 8",
  run({ observer }): string {
    observer.judge("order");
    if (observer.successions > 0) return count(observer.events, "event");
    return skip("no channel sent two events: --call a tool that causes some, or --listen for longer");
  },
}, {
  id: "events/unasked",
  title: "Events come only on subscribed channels",
  spec: "gabp.md 4.3",
  run({ observer }): void {
    observer.judge("subscriptions");
    if (observer.events === 0) skip("no event came");
  },
}, {
  id: "messages/frames",
  title: "Each frame has its headers, and a body of JSON in UTF-8",
  spec: "transport.md 2.1",
  run: ({ observer }) => judge(observer, "frames"),
}, {
  id: "messages/envelopes",
  title: "Each message has the fields of its type, and no others",
  spec: "gabp.md 3",
  run({ observer }): string {
    judge(observer, "envelopes");
    return count(observer.messages, "message");
  },
}, {
  id: "messages/ids",
  title: "Each response answers one request, once",
  spec: "gabp.md 8",
  run: ({ observer }) => judge(observer, "responses"),
}];

function judge(observer: Observer, topic: Topic): void {
  observer.judge(topic);
  if (observer.messages === 0) skip("no message came");
}
