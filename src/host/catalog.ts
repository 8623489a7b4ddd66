import type { ArgumentReader } from "../service/arguments.ts";
import type { Action, Arguments } from "../service/call.ts";
import { Listeners } from "../service/listeners.ts";
import type { Resource } from "../service/resource.ts";
import type { ChannelDescriptor, PromptDescriptor, PromptMessage } from "../service/service.ts";
import { defineTool, type Tool } from "../service/tool.ts";
import type { Traits } from "../service/traits.ts";
import { defined } from "../text/json.ts";

/** A piece of state from the manifest. Both actions get `playerId` if one was given, and `set` gets `value`. */
export interface StateComponent {
  name: string;
  /** `published` stands for the value that an adapter has published. */
  get?: Action | "published";
  set?: Action;
  /** Whether `get` asks the game. */
  needsGame?: boolean;
  /** Milliseconds. */
  timeout?: number;
}

/** A prompt from the manifest. Each message is text, or the URI of a resource to put in its place. */
export interface Prompt {
  descriptor: PromptDescriptor;
  readArguments: ArgumentReader;
  render(args: Arguments): ({ role: PromptMessage["role"] } & ({ text: string } | { uri: string }))[];
}

/** What one source (the host itself, the manifest, an adapter) has to offer. */
export interface Offer {
  tools?: Tool[];
  /** Tools that give way to any other of the same name. */
  fallbackTools?: Tool[];
  channels?: ChannelDescriptor[];
  resources?: Resource[];
  components?: StateComponent[];
  prompts?: Prompt[];
}

/** All offers, merged. Where two sources use a name, the one that came first has it. */
export class Catalog {
  readonly #offers = new Map<unknown, Offer>();
  readonly changes: Listeners<void> = new Listeners();
  tools: ReadonlyMap<string, Tool> = new Map();
  channels: ReadonlyMap<string, ChannelDescriptor> = new Map();
  resources: ReadonlyMap<string, Resource> = new Map();
  components: ReadonlyMap<string, StateComponent> = new Map();
  prompts: ReadonlyMap<string, Prompt> = new Map();

  /** Replaces a source's offer, or without one withdraws it. Calls that are running keep the tool that they began with. */
  set(source: unknown, offer?: Offer): void {
    if (offer === undefined) this.#offers.delete(source);
    else this.#offers.set(source, offer);
    this.tools = withBorrowedSuccess(
      new Map([
        ...this.#merge((offer) => offer.fallbackTools, (tool) => tool.spec.name),
        ...this.#merge((offer) => offer.tools, (tool) => tool.spec.name, refine),
      ]),
    );
    this.channels = this.#merge((offer) => offer.channels, (channel) => channel.name);
    this.resources = this.#merge((offer) => offer.resources, (resource) => resource.spec.uri);
    this.components = this.#merge((offer) => offer.components, (component) => component.name);
    this.prompts = this.#merge((offer) => offer.prompts, (prompt) => prompt.descriptor.name);
    this.changes.emit();
  }

  #merge<T>(
    itemsOf: (offer: Offer) => T[] | undefined,
    nameOf: (item: T) => string,
    combine: (first: T, later: T) => T = (first) => first,
  ): Map<string, T> {
    const merged = new Map<string, T>();
    for (const offer of this.#offers.values()) {
      for (const item of itemsOf(offer) ?? []) {
        const first = merged.get(nameOf(item));
        merged.set(nameOf(item), first === undefined ? item : combine(first, item));
      }
    }
    return merged;
  }
}

function withBorrowedSuccess(tools: Map<string, Tool>): Map<string, Tool> {
  const successOf = (name: string): Traits["success"] =>
    tools.get(name)?.traits.success ?? tools.get(name)?.spec.traits?.borrowSuccess?.(successOf);
  for (const [name, { spec, traits }] of tools) {
    const success = traits.success === undefined && successOf(name);
    if (success) tools.set(name, defineTool({ ...spec, traits: { ...traits, ...spec.traits, success } }));
  }
  return tools;
}

function refine(first: Tool, later: Tool): Tool {
  if (!first.spec.refinesAdapterTool) return first;
  return defineTool({ ...later.spec, ...defined(first.spec), refinesAdapterTool: false });
}
