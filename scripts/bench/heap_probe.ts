// Loaded into the host for the leak measurement: on SIGUSR2 it collects garbage, and reports the heap.
Deno.addSignalListener("SIGUSR2", () => {
  for (let round = 0; round < 3; round++) (globalThis as unknown as { gc(): void }).gc();
  console.error(`heap ${Deno.memoryUsage().heapUsed} `);
});
