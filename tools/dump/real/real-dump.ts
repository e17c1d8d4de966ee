import type { Dump } from "../dump.ts";
import { Backtraces } from "./backtraces.ts";
import { readDwarfStructs } from "./dwarf-structs.ts";
import { Evidence } from "./evidence.ts";
import { findLayout } from "./find-layout.ts";
import type { Guest } from "./guest.ts";
import type { KernelSymbols } from "./kernel-symbols.ts";
import type { Overrides } from "./overrides.ts";

/** Finds Xinu in a guest's memory. */
export function realDump(guest: Guest, symbols: KernelSymbols, overrides: Overrides): Dump {
  const { format, ram, cr3, tableFormat } = guest;
  const evidence = new Evidence(ram, symbols, symbols.elf ? readDwarfStructs(symbols.elf) : {}, overrides);
  const { layout, proctab } = findLayout(evidence);
  const backtraces = new Backtraces(evidence, guest, proctab);
  const sizeFound = (name: string, address: number): number => {
    const variable = layout.variables[name];
    return variable?.address === address ? variable.size : 0;
  };
  return {
    format,
    ram,
    cr3,
    tableFormat,
    layout,
    symbols: symbols.all.map(({ name, address, size }) => ({
      name,
      address,
      size: size || sizeFound(name, address),
    })),
    assumptions: [...guest.assumptions, ...evidence.assumptions],
    backtrace: (pid) => backtraces.of(pid),
  };
}
