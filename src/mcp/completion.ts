import type { CompleteRequestParams, CompleteResult } from "@modelcontextprotocol/server";
import { typesOf } from "../schema/json_schema.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import { own } from "../text/json.ts";
import { quote } from "../text/wording.ts";

/** MCP's limit on one answer. */
const MOST_VALUES = 100;

/** Completes an argument of a prompt or a resource template from its `enum`. */
export async function complete(
  service: Service,
  { ref, argument }: CompleteRequestParams,
  call: Call,
): Promise<CompleteResult> {
  const target = ref.type === "ref/prompt"
    ? (await service.prompts.list(call)).find(({ name }) => name === ref.name)
    : (await service.resources.templates(call)).find(({ uri }) => uri === ref.uri);
  if (target === undefined && ref.type === "ref/prompt") {
    throw new HostError("bad-arguments", `Cannot complete for ${quote(ref.name)}: there is no such prompt`);
  }
  const schema = own(target?.inputSchema?.properties, argument.name);
  const choices = schema?.enum ?? (typesOf(schema).includes("boolean") ? [true, false] : []);
  const values = choices.map(String).filter((choice) => choice.toLowerCase().startsWith(argument.value.toLowerCase()));
  return {
    completion: { values: values.slice(0, MOST_VALUES), total: values.length, hasMore: values.length > MOST_VALUES },
  };
}
