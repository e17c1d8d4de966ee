import type { ElfFile } from "../elf/elf-file.ts";
import { DebugInfo } from "./dwarf/debug-info.ts";
import type { DebugUnit } from "./dwarf/debug-unit.ts";
import type { Shape } from "./dwarf/types.ts";
import type { SourceFrame } from "./source-frame.ts";
import { type SymbolExtent, SymbolIndex } from "./symbol-index.ts";
import { UnitFrames } from "./unit-frames.ts";
import { unlessDamaged } from "./unless-damaged.ts";
import { type Locals, readLocals, readStatics } from "./variables.ts";

/** What compilers append to the name of a function that they split or specialise. */
const CLONE_SUFFIX = /\.(part|constprop|isra|cold|clone|lto_priv|localalias|llvm|specialized)\b.*/;

/**
 * Turns addresses in a linked program into names and source lines. Nothing is read until it is asked
 * for, and damage in the file makes the answers poorer but never throws.
 */
export class Symbolizer {
  /** Null once the symbol table has proved damaged. */
  private index: SymbolIndex | null | undefined;
  private units: UnitFrames[] | undefined;
  private readonly statics = new Map<DebugUnit, ReadonlyMap<number, Shape>>();

  constructor(private readonly elf: ElfFile) {}

  /**
   * The calls in progress at an instruction, innermost first: one frame, and one more for each
   * inlined call. Never empty. For a return address pass one less, which lies in the call itself.
   */
  frames(address: number): SourceFrame[] {
    const frames = this.debugFrames(address) ?? [
      { function: undefined, file: undefined, line: undefined, directory: undefined },
    ];
    const outermost = frames[frames.length - 1];
    outermost.function = (outermost.function ?? this.functionAt(address)?.name)?.replace(CLONE_SUFFIX, "");
    return frames;
  }

  /** The function or assembly routine that holds an address, named as in the symbol table. */
  functionAt(address: number): SymbolExtent | undefined {
    return this.symbolIndex()?.functionAt(address);
  }

  /** The global or static variable that holds an address, named as in the symbol table. */
  objectAt(address: number): SymbolExtent | undefined {
    return this.symbolIndex()?.objectAt(address);
  }

  private symbolIndex(): SymbolIndex | null {
    if (this.index === undefined) this.index = unlessDamaged(() => new SymbolIndex(this.elf)) ?? null;
    return this.index;
  }

  /** The variables in the frame of the function at an address, if it has debug information. */
  localsAt(address: number): Locals | undefined {
    for (const unit of this.debugUnits()) {
      const entry = unit.functionAt(address);
      if (entry) return unlessDamaged(() => readLocals(entry));
    }
    return undefined;
  }

  /** The compiled file that has the function at an address. */
  unitAt(address: number): DebugUnit | undefined {
    return this.debugUnits().find((each) => each.functionAt(address))?.unit;
  }

  /** By address, the global and static variables of the file that has the code at `address`. */
  staticsNear(address: number): ReadonlyMap<number, Shape> {
    const unit = this.unitAt(address);
    if (!unit) return new Map();
    if (!this.statics.has(unit)) this.statics.set(unit, unlessDamaged(() => readStatics(unit)) ?? new Map());
    return this.statics.get(unit) ?? new Map();
  }

  private debugFrames(address: number): SourceFrame[] | undefined {
    for (const unit of this.debugUnits()) {
      const frames = unit.frames(address);
      if (frames) return frames;
    }
    return undefined;
  }

  private debugUnits(): UnitFrames[] {
    this.units ??=
      unlessDamaged(() => new DebugInfo(this.elf).units.map((unit) => new UnitFrames(unit))) ?? [];
    return this.units;
  }
}
