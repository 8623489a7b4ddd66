import type { Picture, Size } from "../picture/picture.ts";
import type { JsonObject } from "../text/json.ts";

/** What a screen shows to somebody who only watches. */
export type Glance =
  | {
    /** At the game's own size. Nobody changes it afterwards. */
    picture: Picture;
    /** That of `screen/look`'s picture, in which all points are counted. */
    size: Size;
    /** Whether the game has to stand still for each glance, as an engine does. */
    delaysGame: boolean;
  }
  /** A terminal, as `screen/look` gives it with its styles, and its size. It is the same object until it changes. */
  | { text: JsonObject };
