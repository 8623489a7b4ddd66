// Where the keys and comments of a TOML or JSON text stand, so that it can be changed with its layout kept.
import { type Node, parseTree, visit } from "jsonc-parser";
import { type AST, parseTOML } from "toml-eslint-parser";
import type { Path } from "../../schema/violations.ts";

export type Range = readonly [from: number, to: number];

/** A key with its value, the header of a table, or a step in a list. */
export interface Member {
  path: Path;
  range: Range;
  valueRange?: Range;
  /** Between braces: all the members there, in order. Any other member has its lines to itself. */
  siblings?: Member[];
}

export interface Layout {
  /** In the order of the text. */
  members: Member[];
  comments: Range[];
}

/** The items of a list, if it is the scenario's steps. No other list loses an item. */
function stepsAt(path: Path, ranges: Range[]): Member[] {
  const siblings: Member[] = [];
  if (path.join() === "steps") siblings.push(...ranges.map((range, at) => ({ path: ["steps", at], range, siblings })));
  return siblings;
}

export function tomlLayout(text: string): Layout {
  const members: Member[] = [];
  const enter = (node: AST.TOMLNode, path: Path, siblings?: Member[]): void => {
    if (node.type === "TOMLKeyValue") {
      const inner = [...path, ...node.key.keys.map((key) => key.type === "TOMLBare" ? key.name : key.value)];
      const member = { path: inner, range: node.range, valueRange: node.value.range, siblings };
      members.push(member);
      siblings?.push(member);
      enter(node.value, inner);
    } else if (node.type === "TOMLTable") {
      const end = text.indexOf("]", node.key.range[1]) + (node.kind === "array" ? 2 : 1);
      members.push({ path: node.resolvedKey, range: [node.range[0], end] });
      for (const child of node.body) enter(child, node.resolvedKey);
    } else if (node.type === "TOMLArray") {
      const steps = stepsAt(path, node.elements.map(({ range }) => range));
      node.elements.forEach((element, at) => {
        members.push(...steps.slice(at, at + 1));
        enter(element, [...path, at]);
      });
    } else if ("body" in node) {
      const inBraces = node.type === "TOMLInlineTable" ? [] : undefined;
      for (const child of node.body) enter(child, path, inBraces);
    }
  };
  const program = parseTOML(text, { tomlVersion: "1.1" });
  enter(program, []);
  return { members, comments: program.comments.map(({ range }) => range) };
}

export function jsonLayout(text: string): Layout {
  const layout: Layout = { members: [], comments: [] };
  const rangeOf = ({ offset, length }: Node): Range => [offset, offset + length];
  const enter = ({ type, children = [] }: Node, path: Path): void => {
    if (type === "array") {
      const steps = stepsAt(path, children.map(rangeOf));
      return children.forEach((child, at) => {
        layout.members.push(...steps.slice(at, at + 1));
        enter(child, [...path, at]);
      });
    }
    const siblings: Member[] = [];
    for (const property of children) {
      const [key, value] = property.children!;
      const member = { path: [...path, key.value], range: rangeOf(property), valueRange: rangeOf(value), siblings };
      layout.members.push(member);
      siblings.push(member);
      enter(value, member.path);
    }
  };
  enter(parseTree(text, [], { allowTrailingComma: true })!, []);
  visit(text, { onComment: (offset, length) => void layout.comments.push([offset, offset + length]) });
  return layout;
}
