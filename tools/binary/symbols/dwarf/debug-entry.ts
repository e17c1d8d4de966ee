import type { DebugUnit } from "./debug-unit.ts";
import type { AttributeValue } from "./forms.ts";

/**
 * A debugging entry: a function, variable, type, member and so on. Each accessor gives undefined
 * if the attribute is absent or holds another kind of value.
 */
export class DebugEntry {
  readonly children: DebugEntry[] = [];

  constructor(
    readonly unit: DebugUnit,
    readonly tag: number,
    readonly attributes: ReadonlyMap<number, AttributeValue>,
  ) {}

  /** A constant, a flag or an offset into another section. */
  number(attribute: number): number | undefined {
    const found = this.attributes.get(attribute);
    return found?.kind === "constant" ? found.value : undefined;
  }

  string(attribute: number): string | undefined {
    const found = this.attributes.get(attribute);
    return found && this.unit.string(found);
  }

  address(attribute: number): number | undefined {
    const found = this.attributes.get(attribute);
    if (found?.kind === "addressIndex") return this.unit.indexedAddress(found.value);
    return found?.kind === "address" ? found.value : undefined;
  }

  /** The entry that an attribute points to, which may be in another unit. */
  reference(attribute: number): DebugEntry | undefined {
    const found = this.attributes.get(attribute);
    if (found?.kind === "unitReference") return this.unit.entryAt(this.unit.offset + found.value);
    return found?.kind === "sectionReference" ? this.unit.info.entryAt(found.value) : undefined;
  }
}
