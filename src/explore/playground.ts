import type { Call } from "../service/call.ts";
import type { Limits } from "../service/limits.ts";
import type { Service, ToolDescriptor } from "../service/service.ts";
import type { Step } from "../steps/step.ts";

/** What kind of game it is, and what may be done to it. */
export interface Terrain {
  /** Absent where the game has only tools. */
  screen?: "engine" | "window" | "terminal";
  /** Whether the game stands still between inputs. */
  pauses: boolean;
  keys: string[];
  always: Step[];
}

/** One host, whose game can be begun anew again and again. */
export interface Playground extends Terrain {
  service: Service;
  limits: Pick<Limits, "message_size" | "json_depth" | "timeout">;
  /** From which `always` names its pictures. */
  folder: string;
  variable?(name: string): string;
  /** Takes secrets out of a text. */
  hide(text: string): string;
  /** Ends the game, and gives the next one an untouched profile and copy. Only an engine takes the seed. */
  reset(seed: number): Promise<void>;
  /** Launches the game, and does the steps that each run begins with. */
  start(call: Call): Promise<void>;
  /** What the running game offers. It throws where the command line or the manifest asks for what there is not. */
  offer(call: Call): Promise<Offer>;
}

export interface Offer {
  /** Those of a Godot project. */
  actions: string[];
  /** Those that may be called. */
  tools: ToolDescriptor[];
  /** The state components that can be read without running anything. */
  components: string[];
}
