// The Xauthority file: entries of a family and four counted fields, big-endian.
import { COOKIE_KIND } from "./connection.ts";

const [LOCAL, ANY_HOST] = [256, 65535];

/** The cookie for a display of this machine, or failing that for a display of that number anywhere. */
export function findCookie(file: Uint8Array, hostname: string, display: number): Uint8Array | undefined {
  const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
  const usable = entriesOf(file).filter(({ fields: [, number, kind] }) =>
    text(kind) === COOKIE_KIND && ["", String(display)].includes(text(number))
  );
  const isHere = ({ family, fields }: Entry): boolean =>
    family === ANY_HOST || (family === LOCAL && text(fields[0]) === hostname);
  // A machine's name can change after the login that wrote the file.
  return (usable.find(isHere) ?? usable.find(({ family }) => family === LOCAL))?.fields[3];
}

/** A file that gives one cookie for every display. */
export function authorityFile(cookie: Uint8Array): Uint8Array {
  const kind = new TextEncoder().encode(COOKIE_KIND);
  return Uint8Array.of(
    ANY_HOST >> 8,
    ANY_HOST & 0xff,
    0,
    0,
    0,
    0,
    0,
    kind.length,
    ...kind,
    0,
    cookie.length,
    ...cookie,
  );
}

interface Entry {
  family: number;
  /** The address, the display's number, the kind of secret, and the secret. */
  fields: Uint8Array[];
}

function entriesOf(file: Uint8Array): Entry[] {
  const entries: Entry[] = [];
  let at = 0;
  const number = (): number => file[at++] << 8 | file[at++];
  const field = (): Uint8Array => {
    const length = number();
    return file.subarray(at, at += length);
  };
  while (at < file.length) entries.push({ family: number(), fields: [field(), field(), field(), field()] });
  return at === file.length ? entries : entries.slice(0, -1);
}
