import type { Status } from "./finding.ts";
import type { ServerUnderTest } from "./server_under_test.ts";

/** One thing that the specification asks of a server. */
export interface Check {
  /** Such as `frames/split`. */
  id: string;
  /** What a conforming server does. */
  title: string;
  /** Where the specification says so. */
  spec: string;
  /** Earlier checks that must not have failed, or this one would only repeat their finding. */
  needs?: string[];
  /** Returns, perhaps with a note, when the server passes. Otherwise it throws a `Finding`. */
  run(server: ServerUnderTest): Promise<string | void> | string | void;
}

/** How one check came out. */
export interface Outcome extends Pick<Check, "id" | "title" | "spec"> {
  status: Status;
  /** The cause of a failure or a warning, the reason for a skip, or a note on a pass. */
  detail?: string;
}
