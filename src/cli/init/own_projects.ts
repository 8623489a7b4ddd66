// How a template joins a project of the user's own, in place of its sample game.
import { posix } from "node:path";
import { namesIn, smallTextAt } from "../../system/files/look_up.ts";
import { engineManifest } from "./engine.ts";
import { godotProgram } from "./godot.ts";
import { manifestHead } from "./screen_manifest.ts";
import { GREET, type Plan, pythonProgram, STEP_A_SECOND } from "./templates.ts";

interface Project {
  appName: string;
  /** What the working folder holds, and the folders in it. */
  paths: string[];
  /** The files that the template has for an empty folder. */
  sample: Record<string, string>;
}

interface OwnProject {
  /** A path by which such a project is known. */
  marker: RegExp;
  plan(project: Project): Plan;
}

const LUA_TOOL = `  local adapter = require("gabp").new("mygame")
  adapter:tool("hello/greet", { description = "Greet somebody.", params = { name = "string" } }, function(args)
    return { text = "Hello, " .. args.name .. "!" }
  end)`;

const GODOT: OwnProject = {
  marker: /^project\.godot$/,
  plan: (project) => ({
    files: sampleFiles(project, "gabp.gd"),
    before: `Save this as agent.gd, and add it under Project Settings, AutoLoad:
  extends Node
  var adapter = preload("res://gabp.gd").new("mygame")
  func _ready():
    adapter.add_tool("hello/greet", {"description": "Greet somebody.", "params": {"name": "string"}}, self, "_on_greet")
    adapter.poll() # From its first poll on, the adapter also answers while the game is paused.
  func _process(_delta):
    adapter.poll()
  func _on_greet(args, _request):
    return {"text": "Hello, %s!" % args.name}`,
    ...GREET,
  }),
};

const OWN_PROJECTS: Record<string, OwnProject> = {
  godot: GODOT,
  godot4: GODOT,
  "godot-engine": {
    marker: GODOT.marker,
    plan: ({ appName }) => ({
      files: { "gabp.toml": engineManifest(appName, [godotProgram(4) ?? "godot", "--path", "."]) },
      ...STEP_A_SECOND,
    }),
  },
  love: {
    marker: /^main\.lua$/,
    plan: (project) => ({
      files: sampleFiles(project, "gabp.lua"),
      before: `Add at the top of main.lua:\n${LUA_TOOL}\nAnd in love.update:\n  adapter:poll()`,
      ...GREET,
    }),
  },
  lua: {
    marker: /^(src\/)?[^/]+\.(lua|rockspec)$/,
    plan(project): Plan {
      const script = mainScript(project, "lua") ?? "main.lua";
      const command = /\blove\.\w/.test(smallTextAt("main.lua")) ? ["love", "."] : ["lua", script];
      const steps = `Add at the top of ${script}:\n${LUA_TOOL}\nAnd in the game's loop, with LuaSocket installed:
  adapter:poll()`;
      return adapterPlan(project, command, "gabp.lua", steps);
    },
  },
  python: {
    marker: /^(src\/)?[^/]+\.py$|\/__(init|main)__\.py$|^(pyproject\.toml|requirements\.txt)$/,
    plan(project): Plan {
      const packageMain = project.paths.find((path) => path.endsWith("/__main__.py"));
      const script = mainScript(project, "py") ?? packageMain ?? "main.py";
      const [args, folder] = script === packageMain
        ? [["-m", posix.dirname(script)], "."]
        : [[script], posix.dirname(script)];
      const steps = `Add at the top of ${script}:
  from gabp import Adapter
  adapter = Adapter("mygame")
  adapter.tool("hello/greet", {"description": "Greet somebody.", "params": {"name": "string"}},
               lambda args, call: {"text": f"Hello, {args['name']}!"})
And in the game's loop:
  adapter.poll()`;
      return adapterPlan(project, [pythonProgram(), ...args], posix.join(folder, "gabp.py"), steps);
    },
  },
  typescript: {
    marker: /^(src\/)?[^/]+\.ts$|^(package|tsconfig|deno)\.jsonc?$/,
    plan(project): Plan {
      const script = mainScript(project, "ts") ?? "main.ts";
      const command = /"start"\s*:/.test(smallTextAt("package.json"))
        ? ["npm", "start"]
        : ["deno", "run", "-A", script];
      const steps = `Add at the top of ${script}:
  import { Adapter } from "./gabp.ts";
  const adapter = new Adapter("mygame");
  adapter.tool<{ name: string }>("hello/greet", { description: "Greet somebody.", params: { name: "string" } },
    ({ name }) => ({ text: \`Hello, \${name}!\` }));
And in the game's loop:
  adapter.poll();`;
      return adapterPlan(project, command, posix.join(posix.dirname(script), "gabp.ts"), steps);
    },
  },
  csharp: {
    marker: /\.csproj$|^(src\/)?[^/]+\.(cs|slnx?)$|^ProjectSettings\/ProjectVersion\.txt$/,
    plan(project): Plan {
      const steps = `Add where the game starts:
  var adapter = new Gabp.Adapter("mygame");
  adapter.Tool("hello/greet", new { description = "Greet somebody.", @params = new { name = "string" } },
    (given, call) => new { text = "Hello, " + given["name"] + "!" });
And in the game's loop:
  adapter.Poll();`;
      const isUnity = project.paths.includes("ProjectSettings/ProjectVersion.txt");
      if (isUnity) return adapterPlan(project, [`./Build/${project.appName}`], "Assets/Gabp.cs", steps);
      const file = project.paths.find((path) => path.endsWith(".csproj"));
      const command = file === undefined
        ? ["sh", "-c", "mcs -recurse:'*.cs' -out:Game.exe && exec mono Game.exe"]
        : ["dotnet", "run", "--project", file];
      return adapterPlan(project, command, posix.join(posix.dirname(file ?? "."), "Gabp.cs"), steps);
    },
  },
  browser: {
    marker: /^index\.html$/,
    plan: ({ sample }) => ({
      files: {
        "gabp.toml": sample["gabp.toml"].replaceAll("game.html", "index.html")
          .replace('"Coins"', String.raw`".*",\s*"type": "page",\s*"url": "(?!about:)`),
      },
      firstCall: ["page/find"],
    }),
  },
};

/** What a template writes if the working folder is a project of its kind, and `undefined` if it is not. */
export function ownProjectPlan(template: string, appName: string, sample: Record<string, string>): Plan | undefined {
  const kind = OWN_PROJECTS[template];
  if (kind === undefined) return undefined;
  const paths = visibleIn(".").flatMap((name) => [name, ...visibleIn(name).map((inner) => `${name}/${inner}`)])
    .sort((a, b) => Number(a.includes("/")) - Number(b.includes("/")));
  const marker = paths.find((path) => kind.marker.test(path));
  if (marker === undefined) return undefined;
  const plan = kind.plan({ appName, paths, sample });
  const before = [`${marker} is here already, so your project is left as it is.`, plan.before];
  return { ...plan, before: before.filter(Boolean).join("\n") };
}

function visibleIn(folder: string): string[] {
  return namesIn(folder).filter((name) => !name.startsWith(".")).sort();
}

/** The script that a game most likely starts at: one with a usual name, or else the only one. */
function mainScript({ appName, paths }: Project, ending: string): string | undefined {
  const scripts = paths.filter((path) =>
    /^(src\/)?(?!setup\.|conf\.|__)[^/]+$/.test(path) && path.endsWith(`.${ending}`)
  );
  const named = ["main", "game", appName, "run", "app", "index"]
    .flatMap((name) => scripts.filter((path) => posix.basename(path) === `${name}.${ending}`));
  return named[0] ?? (scripts.length === 1 ? scripts[0] : undefined);
}

/** The sample's manifest and adapter, for an engine that starts every project in the same way. */
function sampleFiles({ appName, sample }: Project, adapter: string): Record<string, string> {
  const manifest = sample["gabp.toml"].replace(/^name = .*$/m, () => `name = ${JSON.stringify(appName)}`);
  return { "gabp.toml": manifest, [adapter]: sample[adapter] };
}

function adapterPlan({ appName, sample }: Project, command: string[], adapter: string, steps: string): Plan {
  const manifest = `# This game's tools, events and state come from the adapter, ${adapter}.
${manifestHead(appName, command)}adapter = true

# The adapter connects to a socket, so stdin stays the game's own. 0 takes a free port.
[adapters]
port = 0
`;
  return {
    files: { "gabp.toml": manifest, [adapter]: sample[posix.basename(adapter)] },
    before: `If "${command.join(" ")}" does not start your game, change game.command in gabp.toml.\n${steps}`,
    ...GREET,
  };
}
