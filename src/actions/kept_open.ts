/** Something that actions hold on to between calls, such as a connection. It connects when it is first used. */
interface Kept {
  /** Closes it, once the calls that are under way have finished. */
  retire?(): void;
}

/** What is kept under this name and these settings, opened now if nothing is. It may have a `retire` method. */
export type Keep = <T extends object>(name: string, settings: unknown, open: () => T) => T;

/** Carries what actions keep open through each reload that leaves its settings as they were. */
export class KeptOpen {
  #kept = new Map<string, Kept>();

  /** For a manifest that is being prepared. When it takes effect, `commit` retires what it has not asked for. */
  prepare(): { keep: Keep; commit(): void } {
    const next = new Map<string, Kept>();
    return {
      keep: <T extends object>(name: string, settings: unknown, open: () => T): T => {
        const key = JSON.stringify([name, settings]);
        if (!next.has(key)) next.set(key, this.#kept.get(key) ?? open());
        return next.get(key) as T;
      },
      commit: () => {
        for (const [key, kept] of this.#kept) if (!next.has(key)) kept.retire?.();
        this.#kept = next;
      },
    };
  }

  close(): void {
    this.prepare().commit();
  }
}
