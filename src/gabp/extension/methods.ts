import type { Arguments } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { quote } from "../../text/wording.ts";
import type { Method, MethodContext } from "../method.ts";
import { type Answer, type CallStart, Dialogue } from "./dialogue.ts";

const dialogues = new WeakMap<MethodContext, Dialogue>();

/** A session that keeps to plain GABP never gets one. */
function dialogueOf(context: MethodContext): Dialogue {
  let dialogue = dialogues.get(context);
  if (dialogue === undefined) dialogues.set(context, dialogue = new Dialogue(context));
  return dialogue;
}

/** The methods that GABP does not have. They are separate from `tools/call`, whose params allow no more keys. */
export const EXTENSION_METHODS: Record<string, Method> = {
  "resources/templates": async (_params, { service }, call) => ({ templates: await service.resources.templates(call) }),
  "state/list": async (_params, { service }, call) => ({ components: await service.state.list(call) }),
  "prompts/list": async (_params, { service }, call) => ({ prompts: await service.prompts.list(call) }),
  "prompts/get": async (params: { name: string; arguments?: Arguments }, { service }, call) => ({
    messages: await service.prompts.get(params.name, params.arguments ?? {}, call),
  }),
  "session/name": ({ name }: { name: string }, { service }) => {
    service.introduce?.(name);
    return Promise.resolve({});
  },
  "page/open": async ({ port = 0 }: { port?: number }, context) => ({
    url: await context.openPage(port),
    roles: context.service.identity.roles ?? [],
  }),

  "calls/start": (params: CallStart, context, call) => dialogueOf(context).start(params, call),
  "calls/cancel": ({ callId }: { callId: string }, context) =>
    Promise.resolve({ cancelled: dialogueOf(context).cancel(callId) }),
  "calls/answer": (params: Answer, context) => Promise.resolve({ accepted: dialogueOf(context).answer(params) }),
  "calls/withhold": async (params: { name: string; arguments?: Arguments; reason?: string }, { service }) => {
    const { name, arguments: args = {}, reason = `The client has held ${quote(name)} back` } = params;
    await service.tools.withhold(name, args, reason);
    return {};
  },
  "clock/run": ({ on }: { on?: boolean }, context) => {
    dialogueOf(context).letGameRun(on === true);
    return Promise.resolve({});
  },
  "clock/frames": async ({ milliseconds }: { milliseconds?: unknown }, { service }, call) => {
    if (typeof milliseconds !== "number" || milliseconds < 0) {
      throw new HostError("bad-arguments", `"milliseconds" must be a number, 0 or more`);
    }
    return { time: await service.runFrames?.(milliseconds, call) };
  },
  "changes/watch": ({ rights }: { rights?: boolean }, context) => {
    dialogueOf(context).watchChanges();
    const { isAllowed, mayAcknowledge } = context.service.attention;
    return Promise.resolve(rights ? { seesAttention: isAllowed, acknowledgesAttention: mayAcknowledge } : {});
  },
};
