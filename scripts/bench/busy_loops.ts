/** Does `work` while two other processes spin. They end by themselves if the benchmark is killed. */
export async function besideBusyLoops<T>(work: () => Promise<T>): Promise<T> {
  const args = ["-c", `while kill -0 ${Deno.pid}; do :; done`];
  const loops = [1, 2].map(() => new Deno.Command("sh", { args, stderr: "null" }).spawn());
  try {
    return await work();
  } finally {
    for (const loop of loops) loop.kill();
    await Promise.all(loops.map((loop) => loop.status));
  }
}
