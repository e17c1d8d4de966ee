import { type Listeners, observe } from "../../../../kernel/core/events.ts";
import type { EventSource } from "../../../state/target.ts";

export type HeapEvents = Pick<Listeners, "allocated" | "freeing" | "freed">;

/**
 * The target's events as the ledger and the checks of frees hear them when the program has an allocator of its own.
 * The heap's events are withheld, since that allocator may call itself, or know a size better than its caller.
 * The relay raises those that concern the program. All other events come straight from the target.
 */
export class WithheldEvents implements EventSource {
  readonly heap: HeapEvents = {};

  constructor(private readonly target: EventSource) {}

  listen({ allocated, freeing, freed, ...others }: Listeners): void {
    observe(this.heap, {
      ...(allocated && { allocated }),
      ...(freeing && { freeing }),
      ...(freed && { freed }),
    });
    this.target.listen(others);
  }
}
