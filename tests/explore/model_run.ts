import { Exploration } from "../../src/explore/exploration.ts";
import type { Fault } from "../../src/explore/fault.ts";
import type { GameRun } from "../../src/explore/game_run.ts";
import type { Move } from "../../src/explore/move.ts";
import type { Terrain } from "../../src/explore/playground.ts";
import { Call } from "../../src/service/call.ts";

const ROW = 20;

/** A game without a process. Its texts stand one below the other, and a fault ends it. */
export interface Model {
  texts(): string[];
  values?(): object;
  /** `label` is the text that a click has hit. */
  play(move: Move, label?: string): Fault | void;
}

export function crash(mark: string): Fault {
  return { kind: "crash", summary: mark, details: [], mark };
}

/** Searches a model until `faults` have come or so many moves are made, and shrinks what was found. */
export async function exploreModel(newGame: () => Model, terrain: Partial<Terrain>, seed = 1, faults = 1, most = 3000) {
  const exploration = new Exploration({ seed, searchMs: 600_000, mostFaults: faults });
  let [game, moves, pending] = [newGame(), 0, [] as Fault[]];
  const lines = () => game.texts().map((text, at) => ({ text, x: 0, y: at * ROW, width: 100, height: ROW }));
  const service = {
    tools: { call: (tool: string) => Promise.resolve(tool === "screen/read" ? { lines: lines() } : {}) },
    state: { get: () => Promise.resolve({ watch: game.values?.() }) },
  };
  const offer = () => Promise.resolve({ actions: [], tools: [], components: game.values ? ["watch"] : [] });
  const run = {
    playground: { screen: "engine", pauses: true, keys: [], always: [], ...terrain, service, offer },
    call: new Call(),
    judged: new Set(),
    trail: [] as Move[],
    isOver: true,
    endedBy: undefined as Fault | void,
    begin() {
      [game, run.trail, run.isOver, run.endedBy] = [newGame(), [], false, undefined];
    },
    play(move: Move) {
      if (++moves === most) exploration.stopSearching();
      const hit = move.kind !== "click"
        ? undefined
        : move.isByLabel
        ? game.texts().find((text) => text.includes(move.label!))
        : game.texts()[Math.floor(move.y / ROW)];
      if (move.kind === "click" && move.isByLabel && hit === undefined) return { isDone: false };
      run.trail.push(move);
      run.endedBy = game.play(move, hit);
      if (run.endedBy) [pending, run.isOver] = [[run.endedBy], true];
      return { isDone: true };
    },
    takeFaults: () => pending.splice(0),
    check() {},
    linger() {},
  };
  await exploration.search(run as unknown as GameRun);
  const searched = moves;
  await exploration.shrink(run as unknown as GameRun);
  return { searched, findings: exploration.findings.filter((it) => !exploration.isTwin(it)) };
}
