import { HostError } from "../service/host_error.ts";
import { type Encoding, textEncoder } from "../text/encoding.ts";
import { messageOf } from "../text/wording.ts";

/** Makes the bytes of a typed line, in the first of the game's encodings. Refuses a character that it lacks. */
export function lineEncoder(encoding: Encoding = "utf-8", newline = "\n"): (line: string) => Uint8Array {
  const encode = textEncoder([encoding].flat()[0]);
  return (line) => {
    try {
      return encode(line + newline);
    } catch (error) {
      throw new HostError("bad-arguments", `${messageOf(error)} (game.encoding)`);
    }
  };
}
