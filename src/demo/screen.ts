import type { Crypt } from "./crypt.ts";

const TILES: Record<string, { text: string; style: string }> = {
  "#": { text: "   ", style: "on #3b4261" },
  ".": { text: " · ", style: "bright-black" },
  "@": { text: " @ ", style: "bold white" },
  "k": { text: " k ", style: "bold yellow" },
  "^": { text: " ^ ", style: "bold red" },
  "D": { text: " D ", style: "bold yellow on #7a4a21" },
  "$": { text: " $ ", style: "bold green" },
};
const WIDTH = 41;
const MARGIN = 4;

/** Crypt as `screen/look` gives a terminal. */
export function screenOf(crypt: Crypt, news: string): Record<string, unknown> {
  const { health, hasKey } = crypt.player;
  const map = crypt.look().map((row) => [...row].map((tile) => TILES[tile]));
  const rows = [
    `Health ${health} of 3${hasKey ? ", and a key" : ""}`,
    "",
    ...map.map((row) => row.map(({ text }) => text).join("")),
    "",
    news,
  ];
  return {
    text: rows.map((row) => " ".repeat(MARGIN) + row).join("\n"),
    width: WIDTH,
    height: rows.length,
    styles: map.flatMap((row, y) => row.map((tile, x) => ({ x: MARGIN + 3 * x, y: y + 2, width: 3, ...tile }))),
  };
}
