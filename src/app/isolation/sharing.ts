// What two runs of one manifest would share if they ran at once.
import { isAbsolute } from "node:path";
import { actionsIn } from "../../manifest/entries.ts";
import { filledSetting } from "../../manifest/environment.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import type { RunSettings } from "../../manifest/run_settings.ts";
import { type Path, pathText } from "../../schema/violations.ts";
import { parseAddress } from "../../text/address.ts";

const LOOPBACK_URL = /^(\w+):\/\/(?:[^/?#]*@)?(?:localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])(?::(\d+))?(?:[/?#]|$)/i;
/** `--port`, `+sv_port`, `SERVER_PORT` and `-queryPort`, but not `--viewport`. */
const PORT_NAME = /(^|[-+_.])(port|Port|PORT)$|[a-z]Port$/;

/** Each reason is the end of a sentence that begins "they would share", and says what to change. */
export function sharedByRuns(manifest: Manifest, { profile, copy }: RunSettings): string[] {
  const { game = {}, screen, engine } = manifest;
  if (game.command === undefined) return ["one game, since the host does not launch it: add game.command"];
  const fifo = game.console?.fifo;
  const hasOnlyDesktop = Deno.build.os === "windows" && engine === undefined;
  return [
    ...profile ? [] : ["your home: write profile = true in the scenario, or under [test] in the manifest"],
    ...fixedPorts(manifest).map(({ path, port }) =>
      `port ${port} (${pathText(path)}): write {{free_port.NAME}} there, and where the game is told its port`
    ),
    ...fifo !== undefined && (isAbsolute(fifo) || copy !== true)
      ? ["the FIFO of game.console: keep it in the manifest's folder, and write copy = true"]
      : [],
    ...screen?.kind === "window" && (screen.display === "desktop" || hasOnlyDesktop)
      ? [`the desktop${Deno.build.os === "windows" ? ", as Windows has no other" : ': set screen.display = "virtual"'}`]
      : [],
  ];
}

/** The first place of each port that the host connects to, or that the game seems to be told. */
function fixedPorts(manifest: Manifest): { path: Path; port: string }[] {
  const { game = {}, rcon, freePorts } = manifest as Manifest & { rcon?: { port: unknown } };
  const filled = (value: unknown): string => filledSetting(String(value ?? ""), manifest) ?? "";
  const at = (path: Path, written: unknown, port = parseAddress(filled(written))?.port): typeof found =>
    port === undefined || freePorts?.includes(port) ? [] : [{
      path,
      // A variable's value is a secret.
      port: /\{\{\s*env\..*?\}\}/.exec(String(written))?.[0] ?? String(port),
    }];
  const found: { path: Path; port: string }[] = [
    ...at(["game", "ready", "port"], typeof game.ready === "object" ? game.ready.port : undefined),
    ...at(["game", "console", "tcp"], game.console?.tcp),
    ...at(["game", "console", "udp"], game.console?.udp),
    ...at(["rcon", "port"], rcon?.port),
    ...actionsIn(manifest).flatMap(({ path, entry }) =>
      (["http", "websocket"] as const).flatMap((kind) => {
        const url = (entry as Record<string, { url?: string } | undefined>)[kind]?.url;
        const [, scheme, port] = LOOPBACK_URL.exec(filled(url)) ?? [];
        return scheme === undefined
          ? []
          : at([...path, kind, "url"], url, Number(port ?? (/s$/i.test(scheme) ? 443 : 80)));
      })
    ),
    ...game.command!.flatMap((word, position, words) => {
      const [name, value = words[position + 1]] = word.split("=");
      return PORT_NAME.test(name) ? at(["game", "command"], value) : [];
    }),
    ...Object.entries(game.env ?? {}).flatMap(([name, value]) =>
      PORT_NAME.test(name) ? at(["game", "env", name], value) : []
    ),
  ];
  return found.filter(({ port }, position) => found.findIndex((it) => it.port === port) === position);
}
