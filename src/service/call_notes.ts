/** Work that has a result, and has not succeeded: a wait that ran out, or a task that failed. */
export interface Shortfall {
  /** The key of the result that tells of it. A step whose `expect` or `check` names that has reckoned with it. */
  key: string;
  /** `"matched" is not true`. It quotes nothing of the result. */
  cause: string;
  isReported?: boolean;
}

/** What the maker of a call must know of it, and cannot read from its result. */
export interface CallNotes {
  shortfall?: Shortfall;
  /** Set by whoever makes a call that must go on to its end, as a stop must. It hears the shortfalls of all steps inside. */
  report?: (text: string) => void;
  /** The manifest's author has made the call for a role that could not have made it. */
  isBeyondRole?: boolean;
  /** Its result is that of such a call. The role is meant to get it, or the part that `pick` names. */
  passesOnWithheld?: boolean;
}

export function notesOf(call: { notes?: CallNotes }): CallNotes {
  return call.notes ??= {};
}
