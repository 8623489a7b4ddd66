import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import metadata from "../package.json" with { type: "json" };
import { DEFAULT_LIMITS } from "../src/service/limits.ts";
import { ROOT } from "./support/paths.ts";

const BASE = ["text", "schema", "system", "picture"];
/** A front end knows the contract in `service/`, and nothing of the host behind it. */
const FRONT = [...BASE, "service"];
const BEHIND = [...FRONT, "host"];
const MAY_IMPORT: Record<string, string[]> = {
  text: [],
  picture: ["text"],
  schema: ["text"],
  system: ["text"],
  vision: BASE,
  service: BASE,
  host: FRONT,
  console: BEHIND,
  adapter_link: BEHIND,
  steps: FRONT,
  actions: [...BEHIND, "console", "steps"],
  manifest: [...BEHIND, "actions", "steps"],
  audit: [...BEHIND, "actions", "manifest"],
  game: [...BEHIND, "console", "adapter_link", "actions", "manifest"],
  screen: [...BEHIND, "manifest", "game", "vision"],
  engine: [...BEHIND, "manifest", "adapter_link", "game", "screen", "steps"],
  witness: [...BEHIND, "manifest", "game", "screen", "vision"],
  gabp: FRONT,
  mcp: FRONT,
  web: FRONT,
  scenario: [...FRONT, "steps", "actions", "manifest"],
  explore: [...FRONT, "steps", "scenario"],
  client: [...FRONT, "gabp"],
  conformance: [...FRONT, "gabp", "client"],
  demo: [...FRONT, "gabp", "client"],
};
/** These join the others, and may import every folder but those named here. */
const MAY_NOT_IMPORT: Record<string, string[]> = { app: ["cli"], cli: [] };

const FRONTS = ["gabp", "mcp", "web", "client", "steps", "scenario", "explore"];

const filesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, String(name))).filter((it) =>
    it.endsWith(ending)
  );

const SOURCE = join(ROOT, "src");
const inSource = (path: string) => relative(SOURCE, path).replaceAll("\\", "/");
const folderOf = (file: string) => file.split("/")[0];

/** What each file of the source imports from it: types and dynamic imports too. */
const IMPORTS = new Map(
  filesIn("src", ".ts").map((file) => [
    inSource(file),
    [...Deno.readTextFileSync(file).matchAll(/(?:from |import ?\(?)"(\.[^"]+\.ts)"/g)]
      .map(([, path]) => inSource(join(dirname(file), path))).filter((path) =>
        path.includes("/") && !path.startsWith("..")
      ),
  ]),
);

const importsWhere = (isWrong: (file: string, imported: string) => boolean) =>
  [...IMPORTS].flatMap(([file, all]) => all.filter((it) => isWrong(file, it)).map((it) => `${file} imports ${it}`));

/** The circles of a graph, one for each way back. */
function circlesIn(graph: Map<string, string[]>) {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (node: string, way: string[]) => {
    if (way.includes(node)) circles.push([...way.slice(way.indexOf(node)), node].join(" → "));
    if (way.includes(node) || done.has(node)) return;
    for (const next of graph.get(node) ?? []) visit(next, [...way, node]);
    done.add(node);
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

Deno.test("each folder of the source imports only from those below it", () => {
  const wrong = importsWhere((file, imported) => {
    const [from, to] = [file, imported].map(folderOf);
    return from !== to && (MAY_NOT_IMPORT[from]?.includes(to) ?? !MAY_IMPORT[from]?.includes(to));
  });
  assert.deepEqual(wrong, []);
});

Deno.test("no files and no folders import each other in a circle", () => {
  assert.deepEqual(circlesIn(new Map([["a", ["b"]], ["b", ["a"]]])), ["a → b → a"]);
  assert.deepEqual(circlesIn(IMPORTS), []);
  assert.deepEqual(circlesIn(new Map(Object.entries(MAY_IMPORT))), []);
});

Deno.test("the front ends know only the service, and nothing of the host behind it", () => {
  const wrong = importsWhere((file, imported) => FRONTS.includes(folderOf(file)) && folderOf(imported) === "host");
  assert.deepEqual(wrong, []);
});

Deno.test("only the adapter links and GABP's messages know that JSON may still be text", () => {
  const wrong = importsWhere((file, imported) =>
    imported === "text/json_text.ts" && folderOf(file) !== "adapter_link" &&
    !["gabp/messages.ts", "engine/probe.ts"].includes(file)
  );
  assert.deepEqual(wrong, []);
});

Deno.test("outside its own files, only the list of kinds imports the code of an action kind", () => {
  const kinds = IMPORTS.get("actions/kinds.ts")!.filter((it) => it !== "actions/action.ts");
  const homes = kinds.filter((it) => it.endsWith("/kind.ts")).map(dirname);
  assert.ok(homes.length > 0);
  const wrong = importsWhere((file, imported) =>
    file !== "actions/kinds.ts" && homes.some((home) => imported.startsWith(`${home}/`) && !file.startsWith(`${home}/`))
  );
  assert.deepEqual(wrong, []);
});

Deno.test("only system/files writes files, since it sees to it that a failed write harms none", () => {
  const writes =
    /\b(write(Text)?File|appendFile|copyFile|f?truncate|Deno\.create)(Sync)?\(|createWriteStream|\b(write|append): true/;
  // A lock, a display's cookie and a FIFO are no files of the user's.
  const exempt = ["app/start_lock.ts", "screen/window/x11/displays.ts", "console/fifo_transport.ts"];
  const writers = [...IMPORTS.keys()].filter((file) => writes.test(Deno.readTextFileSync(join(SOURCE, file))));
  assert.deepEqual(writers.filter((file) => !exempt.includes(file)).sort(), [
    "system/files/append.ts",
    "system/files/new_file.ts",
  ]);
});

Deno.test("an npm installation from git has every file that the source imports", () => {
  const imported = [join(ROOT, "main.ts"), ...filesIn("src", ".ts")].flatMap((file) =>
    [...Deno.readTextFileSync(file).matchAll(/(?:^import .*from |^} from |import\()"(\.[^"]+)"/gm)]
      .map(([, path]) => relative(ROOT, join(dirname(file), path)).replaceAll("\\", "/"))
  );
  assert.deepEqual(imported.filter((path) => !metadata.files.some((it) => path.startsWith(it))), []);
});

Deno.test("every link between the docs leads to a file, and to a heading in it", () => {
  const headings = (file: string) =>
    [...Deno.readTextFileSync(file).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = [join(ROOT, "README.md"), ...filesIn("docs", ".md")].flatMap((file) =>
    [...Deno.readTextFileSync(file).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].filter(
      ([, path, anchor]) => {
        const target = path === "" ? file : join(dirname(file), path);
        return !existsSync(target) || (anchor !== undefined && !headings(target).includes(anchor));
      },
    ).map(([link]) => `${relative(ROOT, file)}: ${link}`)
  );
  assert.deepEqual(broken, []);
});

Deno.test("the table of limits has every limit", () => {
  const listed = [...Deno.readTextFileSync(join(ROOT, "docs/limits.md")).matchAll(/^\| `(\w+)`/gm)].map(([, key]) =>
    key
  );
  assert.deepEqual(listed.sort(), Object.keys(DEFAULT_LIMITS).sort());
});
