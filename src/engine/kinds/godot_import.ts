import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { delay } from "../../system/delay.ts";
import { infoAt, namesIn } from "../../system/files/look_up.ts";
import { replaceFile } from "../../system/files/new_file.ts";
import { howItEnded } from "../../system/process/program.ts";
import { messageOf } from "../../text/wording.ts";
import type { EngineLaunch } from "../engine_kind.ts";
import type { GodotCommand } from "./godot_command.ts";
import { filesOf, textOf } from "./godot_project.ts";

const ASSET =
  /\.(?:import|gdextension|png|jpe?g|webp|svg|bmp|tga|exr|hdr|wav|ogg|mp3|[ot]tf|woff2?|fnt|gl(?:b|tf|sl)|obj|fbx|dae|blend|csv)$/i;
/** The pictures of recordings, failures and reports. */
const OF_A_TEST = /(?:\.actual|\.diff|screens[/\\][0-9a-f]{12}|screen-[0-9a-f]{16})\.png(?:\.import)?$/;
const TEXT = /\.(?:gd|cs|tscn|tres|godot|uid)$/;
/** What Godot's caches hold of a text: its class, that class's base, and its uid. */
const CACHED = /\bclass_name\s+\S+|^extends\s+\S+|\[GlobalClass\]|^\[gd_\w+ .*uid:\/\/\w+|^uid:\/\/\w+/gm;
const CACHES = ["global_script_class_cache.cfg", "uid_cache.bin"];
const LONGEST_MS = 30 * 60_000;
const LOCK_BEAT_MS = 1000;
const LOCK_DEAD_MS = 30_000;
const LOCK_POLL_MS = 100;

/** Runs Godot's import if the project needs one, and has changed since the last. One host at a time does. */
export async function importIfStale(project: string, command: GodotCommand, launch: EngineLaunch): Promise<void> {
  const isHidden = !/^config\/use_hidden_project_data_directory=false/m.test(textOf(project, "project.godot"));
  const data = join(project, isHidden ? ".godot" : "godot");
  const stamp = join(data, "gabp-import");
  const isStale = (): boolean => ![undefined, textOf(stamp)].includes(fingerprint(project, data));
  if (!isStale()) return;
  let unlock: () => void;
  try {
    unlock = await lock(`${stamp}.lock`, data, launch);
  } catch (error) {
    // A project that cannot be written may have been imported before it became so.
    if (infoAt(join(data, CACHES[0]))) return;
    throw new Error(`Godot must import the project, and cannot write ${data} (${messageOf(error)}): make it writable`);
  }
  try {
    if (!isStale()) return;
    launch.report("Godot is importing the project");
    await runImport(project, command, launch);
    replaceFile(stamp, fingerprint(project, data) ?? "");
  } finally {
    unlock();
  }
}

/** Changes with all that an import reads or makes. Absent for a project that runs without one. */
function fingerprint(project: string, data: string): string | undefined {
  const facts = [...CACHES.filter((it) => infoAt(join(data, it))), ...namesIn(join(data, "imported")).sort()];
  let isNeeded = false;
  for (const file of filesOf(project).filter((it) => !OF_A_TEST.test(it))) {
    if (ASSET.test(file)) {
      const info = infoAt(join(project, file));
      facts.push(`${file} ${info?.size} ${info?.mtime?.getTime()}`);
      isNeeded = true;
    } else if (TEXT.test(file)) {
      const text = textOf(project, file);
      facts.push(`${file} ${text.match(CACHED)}`);
      isNeeded ||= /\bclass_name\s|\[GlobalClass\]|["*]uid:\/\//.test(text);
    }
  }
  return isNeeded ? createHash("sha256").update(facts.join("\n")).digest("hex") : undefined;
}

/** Gives the function that unlocks. A lock that nobody touches any more is of a host that has died. */
async function lock(path: string, data: string, { processes }: EngineLaunch): Promise<() => void> {
  Deno.mkdirSync(data, { recursive: true });
  while (true) {
    try {
      Deno.mkdirSync(path);
      break;
    } catch (error) {
      if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
    }
    const touched = infoAt(path)?.mtime?.getTime() ?? Date.now();
    if (Date.now() - touched > LOCK_DEAD_MS) processes.temporary(path)();
    await delay(LOCK_POLL_MS);
  }
  const remove = processes.temporary(path);
  const beat = setInterval(() => Deno.utime(path, new Date(), new Date()).catch(() => {}), LOCK_BEAT_MS);
  return () => {
    clearInterval(beat);
    remove();
  };
}

async function runImport(project: string, command: GodotCommand, { cwd, env, processes }: EngineLaunch): Promise<void> {
  const settings = join(project, "project.godot");
  const before = Deno.readFileSync(settings);
  const program = processes.spawn({ argv: command.with(["--headless", "--import"]), cwd, env, stdin: "null" });
  const timer = setTimeout(() => program.end(0), LONGEST_MS);
  const said = Promise.all([program.child.stdout, program.child.stderr].map((it) => new Response(it).text()));
  const status = await program.child.status;
  clearTimeout(timer);
  await program.end(0);
  // The editor's plugins, and an editor of another version, may save the settings.
  if (!Buffer.from(before).equals(Deno.readFileSync(settings))) replaceFile(settings, before);
  const [stdout, stderr] = await said;
  if (status.success) return;
  const last = (stderr.trim() || stdout.trim()).split("\n").slice(-8).join("\n");
  const advice = `run "godot --headless --import" in ${project}, or open the project in the editor`;
  throw new Error(`Godot's import ${howItEnded(status)}: ${advice}. It said:\n${last}`);
}
