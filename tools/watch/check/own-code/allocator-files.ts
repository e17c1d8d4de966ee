import { REPLACEABLE_CALLS } from "../../../../kernel/include/abi.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import type { DebugUnit } from "../../../binary/symbols/dwarf/debug-unit.ts";
import type { Code, LiveTarget } from "../../../state/target.ts";

/** A `shared` file has main as well as a replacement, so its other functions may belong to either. */
export type Role = "allocator" | "shared" | "program";

/**
 * Recognises an allocator's other functions, which set it up, print its lists or collect garbage, by the file that
 * they were compiled in. A function from a header belongs to the file that includes it.
 */
export class AllocatorFiles {
  private units: Map<DebugUnit | undefined, Role> | undefined;
  private readonly roles = new Map<Address, Role>();

  constructor(private readonly target: LiveTarget) {}

  roleAt(eip: Address): Role {
    const { code } = this.target;
    if (!code || eip < code.start || eip >= code.end) return "program";
    let role = this.roles.get(eip);
    if (!role) {
      this.units ??= this.findUnits(code);
      role = this.units.get(code.symbolizer.unitAt(eip)) ?? "program";
      this.roles.set(eip, role);
    }
    return role;
  }

  private findUnits({ symbolizer, image }: Code): Map<DebugUnit | undefined, Role> {
    // The debug information may leave out the padding at the start of a replacement, so this looks at the middle.
    const unitOf = (name: string): DebugUnit | undefined => {
      const found = symbolizer.functionAt(image.symbol(name) ?? 0);
      return found && symbolizer.unitAt(found.address + (found.size >> 1));
    };
    const main = unitOf("main");
    const units = REPLACEABLE_CALLS.filter((name) => this.target.replaces(name)).map(unitOf);
    return new Map(units.map((unit) => [unit, unit === main ? "shared" : "allocator"]));
  }
}
