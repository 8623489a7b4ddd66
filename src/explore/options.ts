// The moves that there are to choose from.
import type { Point, Size } from "../picture/picture.ts";
import { centreOf, contains } from "../picture/rectangle.ts";
import type { Chance } from "./chance.ts";
import type { Move } from "./move.ts";
import type { Offer, Terrain } from "./playground.ts";
import { isClock } from "./readings.ts";
import type { Line, Sight } from "./sight.ts";
import { buttonOf } from "./sketch.ts";

const MOST_LABELS = 40;
const WORDS_OF_A_BUTTON = 4;
/** In seconds, with what each is worth beside a tap. Outside an engine they take real time. */
const HOLDS = { engine: [[1, 0.35], [5, 0.06]], other: [[1, 0.2], [3, 0.04]] };
const PAUSES = { engine: [[1, 0.2], [10, 0.02]], other: [[1, 0.05], [3, 0.02]] };
/**
 * For a charge that overflows, and for what a game does when it is left alone: seconds, and after how many moves on a
 * scene they are due. Each is made once, and the later the more time it takes.
 */
const LONG_HOLDS = { engine: [[12, 40]], other: [[6, 100]] };
const LONG_PAUSES = { engine: [[12, 60], [35, 200]], other: [[8, 120], [25, 300]] };
const WORTH = { spot: 0.4, point: 0.1, labelInTerminal: 0.2, quit: 0.1, prose: 0.2 };
/** A fresh game costs many inputs, so these can wait. */
const QUIT = /^\W*(quit|exit)\b/i;
/** Clicks at any point of each place, for what answers and looks like nothing. */
const POINTS = 3;

/** A move, and what it is worth before anything is known of it. */
export interface Option {
  move: Move;
  worth: number;
  /** Set for a click on a label that stands on a patch of its own. */
  isButton?: boolean;
  /** Set if it takes so long that it is made only once on a scene, and only after so many moves there. */
  onceAfter?: number;
}

export class Options {
  readonly offer: Offer;
  readonly #terrain: Terrain;
  readonly #chance: Chance;
  readonly #everywhere: Option[];
  readonly #callOf?: () => Move;

  static async of(terrain: Terrain, offer: Offer, chance: Chance): Promise<Options> {
    if (offer.tools.length === 0) return new Options(terrain, offer, chance, []);
    const { argumentsFor, ordinaryArguments } = await import("./arguments.ts");
    const calls = offer.tools.flatMap(({ name, inputSchema }) =>
      argumentsFor(inputSchema, chance).map((args): Move => ({ kind: "tool", tool: name, args }))
    );
    return new Options(terrain, offer, chance, calls, () => {
      const { name, inputSchema } = chance.pick(offer.tools);
      return { kind: "tool", tool: name, args: ordinaryArguments(inputSchema, chance) };
    });
  }

  private constructor(terrain: Terrain, offer: Offer, chance: Chance, calls: Move[], callOf?: () => Move) {
    [this.#terrain, this.offer, this.#chance, this.#callOf] = [terrain, offer, chance, callOf];
    const pace = terrain.screen === "engine" ? "engine" : "other";
    const taps = [
      ...terrain.keys.map((key) => ({ kind: "key", key } as const)),
      ...offer.actions.map((action) => ({ kind: "action", action } as const)),
    ];
    this.#everywhere = [
      ...[...taps, ...calls].map((move) => ({ move, worth: 1 })),
      ...taps.flatMap((tap) => HOLDS[pace].map(([hold, worth]) => ({ move: { ...tap, hold }, worth }))),
      ...PAUSES[pace].map(([seconds, worth]) => ({ move: { kind: "pause", seconds } as const, worth })),
      ...taps.flatMap((tap) =>
        LONG_HOLDS[pace].map(([hold, onceAfter]) => ({ move: { ...tap, hold }, worth: 1, onceAfter }))
      ),
      ...LONG_PAUSES[pace].map(([seconds, onceAfter]) => ({
        move: { kind: "pause", seconds } as const,
        worth: 1,
        onceAfter,
      })),
    ];
  }

  at({ lines, sketch }: Sight): Option[] {
    const labelWorth = this.#terrain.screen === "terminal" ? WORTH.labelInTerminal : 1;
    const click = ({ x, y }: Point, worth: number, label?: string): Option => ({
      move: { kind: "click", x: Math.floor(x), y: Math.floor(y), label },
      worth,
    });
    const labelled = lines.map((line) => (sketch && buttonOf(sketch, line)) ?? line);
    const isBare = (point: Point): boolean => !labelled.some((area) => contains(area, point));
    const spots = sketch?.patches.map(centreOf).filter(isBare) ?? [];
    const points = sketch ? Array.from({ length: POINTS }, () => this.#pointIn(sketch.size)).filter(isBare) : [];
    return [
      ...this.#everywhere,
      ...lines.slice(0, MOST_LABELS).map((line, at) => ({
        ...click(centreOf(line), labelWorth * worthOf(line), line.text),
        isButton: labelled[at] !== line,
      })),
      ...spots.map((spot) => click(spot, WORTH.spot)),
      ...points.map((point) => click(point, WORTH.point)),
    ];
  }

  /** A move that no list has: two keys at once, any click, or a tool with new arguments. */
  odd({ sketch }: Sight, promiseOf: (move: Move) => number): Move | undefined {
    const [chance, { keys, screen }] = [this.#chance, this.#terrain];
    const single = screen === "terminal" ? [] : keys.filter((key) => !/.\+/.test(key));
    const chord = (): Move => {
      const pick = (): string => chance.pick(single, (key) => promiseOf({ kind: "key", key }));
      const key = [...new Set([pick(), pick()])].join("+");
      return { kind: "key", key, hold: chance.pick([0.2, 0.5]) };
    };
    const click = (): Move => ({
      kind: "click",
      ...this.#pointIn(sketch!.size),
      ...chance.below(4) === 0 && { button: "right" },
    });
    const makers = [single.length > 1 && chord, sketch && click, this.#callOf].filter((it) => !!it);
    return makers.length === 0 ? undefined : chance.pick(makers)();
  }

  #pointIn({ width, height }: Size): Point {
    return { x: this.#chance.below(width), y: this.#chance.below(height) };
  }
}

function worthOf(line: Line): number {
  if (QUIT.test(line.text)) return WORTH.quit;
  return isClock(line) || line.text.split(/\s+/).length > WORDS_OF_A_BUTTON ? WORTH.prose : 1;
}
