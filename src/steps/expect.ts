import type { Path } from "../schema/violations.ts";
import { isObject, own } from "../text/json.ts";
import { whereLost } from "../text/suggest.ts";
import { count, quote } from "../text/wording.ts";
import type { Difference } from "./failure.ts";

const MOST_DIFFERENCES = 10_000;

/** The places where a result is not as expected. An object may have more keys, and a list must have as many items. */
export function differences(whole: unknown, result: unknown): Difference[] {
  const found: Difference[] = [];
  const path: (string | number)[] = [];
  const compareAt = (key: string | number, expected: unknown, actual: unknown): void => {
    path.push(key);
    compare(expected, actual);
    path.pop();
  };
  const compare = (expected: unknown, actual: unknown): void => {
    if (isObject(expected) && isObject(actual)) {
      for (const [key, inner] of Object.entries(expected)) compareAt(key, inner, own(actual, key));
    } else if (Array.isArray(expected) && Array.isArray(actual) && expected.length === actual.length) {
      expected.forEach((item, position) => compareAt(position, item, actual[position]));
    } else if (found.length < MOST_DIFFERENCES && !isSamePlainValue(expected, actual)) {
      found.push({ path: [...path], expected, actual });
    }
  };
  compare(whole, result);
  return found;
}

/** An integer past 2^53 is an object that only its JSON tells from another. */
function isSamePlainValue(one: unknown, other: unknown): boolean {
  const isExactInteger = (it: unknown): boolean =>
    typeof it === "object" && it !== null && !Array.isArray(it) && !isObject(it);
  return one === other || (isExactInteger(one) && JSON.stringify(one) === JSON.stringify(other));
}

/** `expected "name" to be "Server", got "Ada"`. `show` words a value. */
export function describeDifference(
  { path, expected, actual }: Difference,
  result: unknown,
  show: (value: unknown) => string,
): string {
  if (actual === undefined) {
    return `${expectedAt(path, show(expected))}, but the result has no ${whereLost(result, path.map(String))}`;
  }
  return Array.isArray(expected) && Array.isArray(actual)
    ? `expected ${nameOf(path)} to have ${count(expected.length, "item")}, got ${actual.length}: ${show(actual)}`
    : `${expectedAt(path, show(expected))}, got ${show(actual)}`;
}

/** `expected "name" to be "Server"`. */
export function expectedAt(path: Path, shown: string): string {
  return `expected ${nameOf(path)} to be ${shown}`;
}

function nameOf(path: Path): string {
  return path.length === 0 ? "the result" : quote(path.join("."));
}

/**
 * The part of a result that `expected` speaks of, with its keys in the same order, to show beside it. Where
 * it has none of those keys, that is all that it has.
 */
export function comparablePart(expected: unknown, actual: unknown): unknown {
  if (Array.isArray(expected) && Array.isArray(actual)) {
    return actual.map((item, position) => comparablePart(expected[position], item));
  }
  if (!isObject(expected) || !isObject(actual)) return actual;
  const keys = Object.keys(expected);
  if (keys.length > 0 && keys.every((key) => own(actual, key) === undefined)) return actual;
  return Object.fromEntries(Object.entries(expected).map(([key, it]) => [key, comparablePart(it, own(actual, key))]));
}
