// A state of the game, and the known ways between such states.
import type { Move } from "./move.ts";
import type { Option } from "./options.ts";
import type { Fact } from "./fact.ts";
import type { Scene, State } from "./scene.ts";

/** The last scene of a run that was not as it first was, and how. A game is "fresh" until it has left its first state. */
export type Memory = { scene: Scene; facts: Fact[] } | "fresh" | undefined;

/** Moves that have led somewhere new, and may do so again from here. */
export interface Lead {
  moves: Move[];
  worth: number;
}

/** A state of the game, as far as it can be seen. Its facts include those that are remembered. */
export interface Place extends State {
  key: string;
  scene: Scene;
  memory: Memory;
  /** The same for all places with these facts. */
  situation: string;
  /** The facts that it was the first to show. */
  firsts: Fact[];
  isFirstHighlight: boolean;
  options: (Option & { id: string })[];
  leads: Lead[];
  /** The shortest way from the start. It is pieced together, and the game may not follow it. */
  way: Move[];
  /** The last step of that way. */
  parent?: { place: Place; move: Move };
  /** The way by which it was first reached. */
  trail: Move[];
  exits: Map<string, { move: Move; to: Place }>;
  /** The move that has last led here, and how often in a row it was made. */
  cameBy?: { id: string; times: number };
  /** How often a way has not led here. */
  misses: number;
  /** What its best move was last worth. */
  worth: number;
}

export function shortenWaysFrom(start: Place): void {
  const shortened = [start];
  for (const place of shortened) {
    for (const { move, to } of place.exits.values()) {
      if (to.misses > 0 || place.way.length + 1 >= to.way.length) continue;
      [to.way, to.parent] = [[...place.way, move], { place, move }];
      shortened.push(to);
    }
  }
}

/** How far each place is by known moves, and the first of those. */
export function waysFrom(start: Place): Map<Place, { length: number; first?: Move }> {
  const ways = new Map<Place, { length: number; first?: Move }>([[start, { length: 0 }]]);
  for (const [place, { length, first }] of ways) {
    for (const { move, to } of place.exits.values()) {
      if (!ways.has(to)) ways.set(to, { length: length + 1, first: first ?? move });
    }
  }
  return ways;
}
