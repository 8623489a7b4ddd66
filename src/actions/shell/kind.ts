import type { ActionKind } from "../action.ts";
import { filePathProblems } from "../checks.ts";
import { shellProblems, shellWarnings } from "./checks.ts";
import type { ShellEntry } from "./command.ts";

/** Runs a program or a script, and yields its stdout. */
export const SHELL: ActionKind<ShellEntry> = {
  key: "shell",
  keys: {
    shell: {
      description: "A program and its arguments, run with no shell; or a script, which gets GABP_ARG_<NAME> variables.",
      type: ["array", "string"],
      items: { type: "string", "x-expected": "a string, in quotes" },
      minItems: 1,
      minLength: 1,
      "x-expected": 'a list such as ["tar", "czf", "{{name}}"], or a script',
    },
    cwd: { description: "For shell: the folder to run in.", type: "string" },
    env: { description: "Environment variables to add.", type: "object", additionalProperties: { type: "string" } },
    stdin: { description: "For shell: the program's input.", type: "string" },
  },
  worksWithoutGame: true,
  templates: ({ shell, cwd, env, stdin }) => ({ shell: Array.isArray(shell) ? shell : undefined, cwd, env, stdin }),
  getsAllArguments: ({ shell }) => typeof shell === "string",
  problems: ({ path, entry: { shell, cwd }, input }) => [
    ...shell === undefined ? [] : shellProblems([...path, "shell"], shell, input),
    ...filePathProblems([...path, "cwd"], cwd),
  ],
  warnings: ({ path, entry, input }) => shellWarnings(path, entry, input),
  needs: ({ shell, cwd, env }) => [{ key: "shell", argv: shell, cwd, env }, { key: "cwd", file: cwd }],
  load: async () => (await import("./run.ts")).RUNNER,
};
