// The variables by which programs find the user's files.
import { join, parse } from "node:path";
import { namesIn } from "./files/look_up.ts";

type Variables = Record<string, string>;
type System = typeof Deno.build.os;

/** Each variable that names a folder of the user's, with that folder's usual place in the home. */
const USUAL_PLACES: Variables = {
  HOME: "",
  XDG_CONFIG_HOME: ".config",
  XDG_DATA_HOME: ".local/share",
  XDG_STATE_HOME: ".local/state",
  XDG_CACHE_HOME: ".cache",
  USERPROFILE: "",
  APPDATA: "AppData/Roaming",
  LOCALAPPDATA: "AppData/Local",
  // Core Foundation does not go by HOME.
  CFFIXED_USER_HOME: "",
};
const NATIVE: Partial<Record<System, RegExp>> = { windows: /^HOME|^USERPROFILE|APPDATA/, darwin: /^HOME|^CF/ };

/** The user's own home. */
export function ownHome(): string | undefined {
  return Deno.env.get(Deno.build.os === "windows" ? "USERPROFILE" : "HOME") || undefined;
}

/** The folders of a home, by their variables: those of this system, and any other for which `isSet` holds. */
export function homeFolders(home: string, isSet: (name: string) => boolean, os: System = Deno.build.os): Variables {
  const native = NATIVE[os] ?? /^HOME|^XDG/;
  return Object.fromEntries(
    Object.entries(USUAL_PLACES).filter(([name]) => native.test(name) || isSet(name))
      .map(([name, place]) => [name, join(home, place)]),
  );
}

/** What else a program on another home needs, given the variables that it would have had. */
export function besideHome(home: string, env: (name: string) => string | undefined, os = Deno.build.os): Variables {
  const drive = parse(home).root.replace(/\\$/, "");
  const python = env("PYTHONUSERBASE") || pythonUserBase(env, os);
  return {
    ...os === "windows" && { HOMEDRIVE: drive, HOMEPATH: home.slice(drive.length) },
    // Java asks the system's list of users, and not HOME.
    JAVA_TOOL_OPTIONS: `${env("JAVA_TOOL_OPTIONS") ?? ""} "-Duser.home=${home}"`.trim(),
    // dconf is written by a service of the desktop, which has the real home.
    ...os === "linux" && { GSETTINGS_BACKEND: env("GSETTINGS_BACKEND") === "memory" ? "memory" : "keyfile" },
    ...python && { PYTHONUSERBASE: python },
  };
}

/** Where X's cookie is, for a program that would look for it in another home. */
export function xAuthority(): Variables {
  const home = Deno.env.get("HOME");
  return home && !Deno.env.get("XAUTHORITY") ? { XAUTHORITY: join(home, ".Xauthority") } : {};
}

/** Where `pip install --user` puts packages. */
function pythonUserBase(env: (name: string) => string | undefined, os: System): string | undefined {
  const home = env(os === "windows" ? "APPDATA" : "HOME");
  if (!home) return undefined;
  if (os === "windows") return join(home, "Python");
  // A framework build has a folder for each version.
  const versions = os === "darwin" ? namesIn(join(home, "Library/Python")).filter((it) => /^\d/.test(it)) : [];
  const newest = versions.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).at(-1);
  return newest === undefined ? join(home, ".local") : join(home, "Library/Python", newest);
}
