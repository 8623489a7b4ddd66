/** The encoding that a file's first bytes announce: UTF-16 by its byte-order mark, else UTF-8. */
export function announcedEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return "utf-8";
}

/** Decodes with the first of `labels` in which the bytes are valid. Where none fits, the first replaces what it cannot read. */
export function textDecoder(labels: readonly string[]): (bytes: Uint8Array) => string {
  const lenient = new TextDecoder(labels[0], { ignoreBOM: true });
  const strict = labels.length > 1
    ? labels.map((label) => new TextDecoder(label, { fatal: true, ignoreBOM: true }))
    : [];
  return (bytes) => {
    for (const decoder of strict) {
      try {
        return decoder.decode(bytes);
      } catch {
        // Not this encoding.
      }
    }
    return lenient.decode(bytes);
  };
}

/** Encodes in UTF-8 or a legacy code page, and throws a `RangeError` for a character that the page lacks. */
export function textEncoder(label: string): (text: string) => Uint8Array {
  const decoder = new TextDecoder(label);
  const utf8 = new TextEncoder();
  if (decoder.encoding === "utf-8") return (text) => utf8.encode(text);
  let table: Map<string, number[]> | undefined;
  return (text) =>
    Uint8Array.from([...text].flatMap((character) => {
      if (character < "\x80") return character.charCodeAt(0);
      const bytes = (table ??= reverseTable(decoder)).get(character);
      if (bytes === undefined) throw new RangeError(`${JSON.stringify(character)} cannot be written in ${label}`);
      return bytes;
    }));
}

// The platform decodes every code page but encodes only UTF-8, so we ask it what each one- and two-byte code means.
function reverseTable(decoder: TextDecoder): Map<string, number[]> {
  const table = new Map<string, number[]>();
  const learn = (bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes));
    if (character.includes("\ufffd")) return false;
    if (!table.has(character)) table.set(character, bytes);
    return true;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (learn([lead])) continue;
    for (let trail = 0x40; trail <= 0xfe; trail++) learn([lead, trail]);
  }
  return table;
}

/** Whether `bytes` hold `piece` at a position. */
export function hasAt(bytes: Uint8Array, position: number, piece: Uint8Array): boolean {
  if (position + piece.length > bytes.length) return false;
  for (let at = 0; at < piece.length; at++) if (bytes[position + at] !== piece[at]) return false;
  return true;
}
