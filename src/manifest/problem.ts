/** A problem at a line of the file. Without a line, it is about the file as a whole. */
export interface LocatedProblem {
  line?: number;
  message: string;
}

/** `gabp.toml:14: …`, a line for each problem. */
export function describeProblems(file: string, problems: readonly LocatedProblem[]): string {
  return problems.map(({ line, message }) => `${file}${line === undefined ? "" : `:${line}`}: ${message}`).join("\n");
}

/** A manifest cannot be used. The message lists every problem. */
export class ManifestError extends Error {
  readonly problems: readonly LocatedProblem[];

  constructor(file: string, problems: readonly LocatedProblem[]) {
    super(describeProblems(file, problems));
    this.problems = problems;
  }
}
