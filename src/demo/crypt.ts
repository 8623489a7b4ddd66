const MAP = [
  "###########",
  "#@..#...#$#",
  "#.#.#.#.#.#",
  "#.#.^.#.D.#",
  "#k#####.###",
  "###########",
];

export const DIRECTIONS = { north: [0, -1], east: [1, 0], south: [0, 1], west: [-1, 0] } as const;
export type Direction = keyof typeof DIRECTIONS;

/** What a step can lead to. */
export type Happening = "key" | "trap" | "door" | "treasure";

const TILES: Record<string, Happening> = { "k": "key", "^": "trap", "D": "door", "$": "treasure" };

/** The rules of Crypt: find the key, cross the trap, open the door, take the treasure. */
export class Crypt {
  readonly #tiles = MAP.map((row) => [...row.replace("@", ".")]);
  readonly player = { x: 1, y: 1, health: 3, hasKey: false, hasWon: false };

  /** The map, with the player as `@`. */
  look(): string[] {
    const { x, y } = this.player;
    return this.#tiles.map((row, atY) => row.map((tile, atX) => atX === x && atY === y ? "@" : tile).join(""));
  }

  /** Takes one step, or throws the reason why not. */
  step(direction: Direction): Happening | undefined {
    const { player } = this;
    if (player.hasWon) throw new Error("the game is won");
    if (player.health === 0) throw new Error("you are dead");
    const [x, y] = [player.x + DIRECTIONS[direction][0], player.y + DIRECTIONS[direction][1]];
    const tile = this.#tiles[y][x];
    if (tile === "#") throw new Error(`a wall is in the way to the ${direction}`);
    if (tile === "D" && !player.hasKey) throw new Error("the door is locked: find the key");
    Object.assign(player, { x, y });
    const happening = TILES[tile];
    if (happening === "trap") player.health--;
    else this.#tiles[y][x] = ".";
    player.hasKey ||= happening === "key";
    player.hasWon = happening === "treasure";
    return happening;
  }
}
