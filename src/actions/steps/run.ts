import type { Traits } from "../../service/traits.ts";
import { authorPatterns } from "../../steps/patterns.ts";
import { namesKey, type Step } from "../../steps/step.ts";
import { runWithinCall } from "../../steps/within_call.ts";
import { type ActionRunner, realFolder } from "../action.ts";
import { readVariable } from "../variables.ts";

function onlyInTools(): never {
  throw new Error("steps work only in a tool");
}

/** The tool gives its last step's result, and so tells of a failure as that step's tool does. */
function borrowSuccess(last: Step): Traits["borrowSuccess"] {
  return (successOf) => {
    const success = last.call === undefined ? undefined : successOf(last.call);
    return success && !namesKey(last, success.key) ? success : undefined;
  };
}

export const RUNNER: ActionRunner<{ steps?: Step[] }> = {
  tool: (_name, { entry, input }, { limits, redact, manifest }) => ({
    inputSchema: input,
    outputSchema: entry.output_schema,
    traits: entry.pick === undefined ? { borrowSuccess: borrowSuccess(entry.steps!.at(-1)!) } : {},
    async run(args, call, caller): Promise<unknown> {
      const [last] = await runWithinCall(entry.steps!, {
        service: caller.openService("author"),
        compile: authorPatterns,
        variable: (name) => readVariable(name, manifest.variables),
        folder: realFolder(manifest),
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
