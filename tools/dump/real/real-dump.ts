import { PAGE_SIZE, Ram } from "../../../machine/ram.ts";
import type { Dump } from "../../state/dump.ts";
import { Backtraces } from "./backtraces.ts";
import { readDwarfStructs } from "./dwarf-structs.ts";
import { Evidence } from "./evidence.ts";
import { findLayout } from "./find-layout.ts";
import type { Guest } from "./guest.ts";
import type { KernelSymbols } from "./kernel-symbols.ts";
import type { Overrides } from "./overrides.ts";
import { findQueues, QUEUE_SEARCH } from "./queue-census.ts";
import { verifyRunning } from "./verify.ts";

/** Finds Xinu in a guest's memory. */
export function realDump(guest: Guest, symbols: KernelSymbols, overrides: Overrides): Dump {
  const { format, ram, cr3, tableFormat } = guest;
  const evidence = evidenceIn(ram, symbols, overrides);
  const { layout, proctab } = findLayout(evidence);
  const backtraces = new Backtraces(evidence, guest, proctab);
  const note = symbols.elf?.noteOnDebugInformation;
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
    assumptions: [...guest.assumptions, ...evidence.assumptions, ...(note ? [note] : [])],
    backtrace: (pid) => backtraces.of(pid),
  };
}

/** Refuses a raw image whose start shows that it holds no Xinu, since the rest may be endless. */
export function verifyHead(head: Uint8Array, symbols: KernelSymbols, overrides: Overrides): void {
  const needed = Math.max(
    symbols.get("queuetab").address + QUEUE_SEARCH.above,
    symbols.get("proctab").address,
  );
  if (head.length < needed + PAGE_SIZE) return;
  const ram = new Ram(head.length);
  ram.bytes.set(head);
  const evidence = evidenceIn(ram, symbols, overrides);
  verifyRunning(evidence, findQueues(evidence));
}

function evidenceIn(ram: Ram, symbols: KernelSymbols, overrides: Overrides): Evidence {
  return new Evidence(
    ram,
    symbols,
    symbols.elf ? readDwarfStructs(symbols.elf, symbols.isClassic) : {},
    overrides,
  );
}
