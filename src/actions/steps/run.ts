import { authorPatterns } from "../../steps/patterns.ts";
import type { Step } from "../../steps/step.ts";
import { runWithinCall } from "../../steps/within_call.ts";
import type { ActionRunner } from "../action.ts";
import { readVariable } from "../variables.ts";

function onlyInTools(): never {
  throw new Error("steps work only in a tool");
}

export const RUNNER: ActionRunner<{ steps?: Step[] }> = {
  tool: (_name, { entry, input }, { limits, redact, manifest }) => ({
    inputSchema: input,
    outputSchema: entry.output_schema,
    async run(args, call, caller): Promise<unknown> {
      const [last] = await runWithinCall(entry.steps!, {
        service: caller.openService("author"),
        compile: authorPatterns,
        variable: (name) => readVariable(name, manifest.variables),
        // The author has chosen to show the last result. One before it may be a login's.
        maySee: (name) => caller.may(name),
        returnsAll: false,
        args,
        limits,
        redact,
      }, call);
      return last;
    },
  }),
  resource: onlyInTools,
  state: onlyInTools,
};
