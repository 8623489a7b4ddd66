/** Where a piece of a POSIX shell's script ends. */
export interface ShellPlace {
  /** The words of the command that is being written, without their quotes. The last one is unfinished. */
  words: string[];
  /** The quote that is open. */
  quote?: string;
  /** Whether the script has something that this reader does not follow, so that `quote` may be wrong. */
  isUncertain: boolean;
}

/** Reads the start of a script, far enough to tell how a shell would take what comes next. */
export function shellPlace(start: string): ShellPlace {
  const isUncertain = /\$[({['"]|`|<<|\(\(|\[\[/.test(start);
  const script = start.replace(/\$\([^()]*\)|`[^`]*`|\d?[<>]&[\d-]/g, "_");
  let words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < script.length; at++) {
    const character = script[at];
    const opensCommand = character === "`" || (character === "(" && script[at - 1] === "$");
    if (quote === "'" && character !== "'") word += character;
    else if (character === "\\") word = (word ?? "") + (script[++at] ?? "\\");
    else if (character === quote) quote = undefined;
    else if (opensCommand || (quote === undefined && ";&|()\n".includes(character))) {
      [words, word, quote] = [[], undefined, undefined];
    } else if (quote !== undefined) word += character;
    else if (`'"`.includes(character)) [quote, word] = [character, word ?? ""];
    else if (character === "#" && word === undefined && script.includes("\n", at)) at = script.indexOf("\n", at) - 1;
    else if (!/\s/.test(character)) word = (word ?? "") + character;
    else if (word !== undefined) [words, word] = [[...words, word], undefined];
  }
  return { words: [...words, word ?? ""], quote, isUncertain };
}
