import type { Call } from "../../service/call.ts";
import type { Caller } from "../../service/tool.ts";
import type { Witness } from "../../service/witness.ts";
import type { JsonObject } from "../../text/json.ts";

/** What a recording needs of the host around it. */
export interface Stage {
  /** The manifest's real folder. */
  folder(): string;
  /** Gets the game ready to be recorded. With `isFresh`, restarts it as a replay would start it. */
  open(caller: Caller, isFresh: boolean, call: Call): Promise<Take>;
}

/** The game during one recording. */
export interface Take {
  /** The keys that a replay needs above its steps: `profile`, `seed` and `realtime`. */
  settings: JsonObject;
  /** The private home, which is another in each replay. */
  home?: string;
  /** Why a replay would not start where the recording does. */
  warning?: string;
  /** Absent where there is no screen, or the caller may not see it. */
  witness?: Witness;
  /** Resolves when all that a person has played so far has been reported as calls. */
  flush(): Promise<void> | undefined;
  /** Puts the host back as it was. */
  end(): Promise<void>;
}
