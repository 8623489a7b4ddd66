import type { Problem } from "../schema/problem.ts";
import { authorPatterns } from "../steps/patterns.ts";
import { stepName, stepProblems } from "../steps/problems.ts";
import type { Step } from "../steps/step.ts";
import { own } from "../text/json.ts";
import type { ManifestData } from "./manifest.ts";

const PLACE = ["explore", "always"];

/** What is wrong with `[explore]`. Whether a game's own tool is read-only shows only once it runs. */
export function exploreProblems({ explore, tools }: ManifestData): Problem[] {
  const steps = explore?.always ?? [];
  const complaintOf = ({ call, read }: Step & { read?: string }): string | undefined => {
    if ((call ?? read) === undefined) return `it must be a "call" of a read-only tool, or a "read"`;
    const tool = call === undefined ? undefined : own(tools, call);
    return tool === undefined || (tool.tags?.includes("read-only") ?? tool.game) ? undefined : notReadOnly(call!);
  };
  const problems = stepProblems(steps, { compile: authorPatterns });
  const changing = steps.flatMap((step, at) => {
    const complaint = complaintOf(step);
    return complaint === undefined ? [] : [{ path: [at], message: `${stepName([at])}: ${complaint}` }];
  });
  return (problems.length > 0 ? problems : changing)
    .map(({ path, message }) => ({ path: [...PLACE, ...path], message: `explore.always, ${message}` }));
}

export function notReadOnly(tool: string): string {
  return `it runs after every input, so ${tool} needs the tag "read-only"`;
}
