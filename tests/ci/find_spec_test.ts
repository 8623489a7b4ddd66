import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { runHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";

const NEEDS = ["bash", "git", "timeout"].map(program);
const SCHEMA = "SCHEMA/1.0/envelope.schema.json";

function writeSpec(folder: Folder, name: string, text: string) {
  for (const file of [SCHEMA, "CONFORMANCE/1.0/a.json"]) folder.write(`${name}/${file}`, text);
}

/** A project with nothing beside it, whose git takes the folder `upstream` for GABP's repository. */
function loneProject(folder: Folder) {
  for (const name of ["run", "find-spec"]) {
    folder.write(`project/.ci/${name}`, Deno.readFileSync(`${ROOT}/.ci/${name}`), { mode: 0o755 });
  }
  folder.write("project/.ci/install", 'echo "installing with $(printenv GABP_SPEC_DIR)"; exit');
  folder.write("project/.github/workflows/ci.yml", Deno.readFileSync(`${ROOT}/.github/workflows/ci.yml`));
  const config = folder.write(
    "gitconfig",
    `[url "${folder.file("upstream")}"]\ninsteadOf = https://github.com/pardeike/GABP\n[user]\nname = a\nemail = a@b\n`,
  );
  const env = { GIT_CONFIG_GLOBAL: config, GIT_ALLOW_PROTOCOL: "file", XDG_CACHE_HOME: folder.file("cache") };
  return {
    run: (more = {}) => runHost({ folder, program: [folder.file("project/.ci/run")], env: { ...env, ...more } }),
    async commitUpstream(text: string) {
      writeSpec(folder, "upstream", text);
      const script = "cd upstream && git init -q && git add . && git commit -qm a && git rev-parse HEAD";
      return (await runHost({ folder, program: ["bash", "-c", script], env })).stdout.trim();
    },
  };
}

testNeeding(NEEDS, "CI fetches the schemas at the workflow's commit, once, before it installs anything", async () => {
  using folder = new Folder();
  const { run, commitUpstream } = loneProject(folder);
  const commit = await commitUpstream("pinned");
  await commitUpstream("later");
  const workflow = "project/.github/workflows/ci.yml";
  folder.write(workflow, folder.read(workflow)!.replace(/(?<=GABP_COMMIT: )\w{40}/, commit));

  const checkout = `cache/gabp-host-ci/gabp-${commit}`;
  const { stdout, stderr } = await run();
  assert.equal(stdout, `installing with ${folder.file(checkout)}\n`, stderr);
  assert.equal(folder.read(`${checkout}/${SCHEMA}`), "pinned");
  Deno.removeSync(folder.file("upstream"), { recursive: true });
  assert.deepEqual(await run(), { code: 0, stdout, stderr: "" });
});

testNeeding(NEEDS, "where the schemas cannot be fetched, CI stops at once and says how to get them", async () => {
  using folder = new Folder();
  const { code, stdout, stderr } = await loneProject(folder).run();
  assert.deepEqual([code, stdout, [...Deno.readDirSync(folder.file("cache/gabp-host-ci"))]], [1, "", []]);
  assert.match(stderr, /could not fetch them[^]*git clone .*GABP[^]*checkout [0-9a-f]{40}\n.*GABP_SPEC_DIR/);
});

testNeeding(NEEDS, "CI takes GABP_SPEC_DIR before ../shared/gabp, and stops if it names the wrong folder", async () => {
  using folder = new Folder();
  const { run } = loneProject(folder);
  for (const name of ["shared/gabp", "own copy"]) writeSpec(folder, name, "{}");
  assert.equal((await run()).stdout, `installing with ${folder.file("shared/gabp")}\n`);
  assert.equal((await run({ GABP_SPEC_DIR: "../own copy" })).stdout, `installing with ${folder.file("own copy")}\n`);
  const { code, stdout, stderr } = await run({ GABP_SPEC_DIR: folder.file("shared") });
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /GABP_SPEC_DIR names .*shared, which does not hold them/);
});
