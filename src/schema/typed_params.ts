// The TypeScript type of the arguments that `paramsSchema` lets through, for parameters that are written in the source.

/** `Params`, written with `as const` or in place. */
export type WrittenParams = Record<string, string | object | undefined>;

export type ArgumentsOf<Params> =
  & { [Name in keyof Params as IsOptional<Params[Name]> extends true ? never : Name]: ValueOf<Params[Name]> }
  & { [Name in keyof Params as IsOptional<Params[Name]> extends true ? Name : never]?: ValueOf<Params[Name]> };

/** A parameter that only some settings have is optional too. */
type IsOptional<Param> = undefined extends Param ? true : Param extends { optional: true } ? true : false;

type ValueOf<Param> = Param extends string ? OfType<Param, unknown>
  : Param extends { enum: readonly (infer Choice)[] } ? Choice
  : Param extends { type: infer Type } ? OfType<Type extends readonly (infer Each)[] ? Each : Type, Param>
  : Param extends undefined ? never
  : unknown;

type OfType<Type, Param> = Type extends "string" ? string
  : Type extends "number" | "integer" ? number
  : Type extends "boolean" ? boolean
  : Type extends "array" ? (Param extends { items: infer Item } ? ValueOf<Item> : unknown)[]
  : Type extends "object" ? Record<string, unknown>
  : unknown;
