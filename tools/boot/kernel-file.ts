// The ELF file of a student's kernel.

import { MIB } from "../../kernel/core/config.ts";
import type { ConsoleSink } from "../../machine/console.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { KernelImage } from "../../machine/pc/multiboot.ts";
import { findHeader, imageToLoad, loadKernel } from "../../machine/pc/multiboot.ts";
import { Pc } from "../../machine/pc/pc.ts";
import { isScript, isSource } from "../base/files/kinds.ts";
import { readNamedFile } from "../base/files/read.ts";
import { UsageError } from "../base/usage-error.ts";
import {
  ElfFile,
  EM_386,
  EM_X86_64,
  ET_CORE,
  ET_EXEC,
  PT_LOAD,
  SHF_EXECINSTR,
} from "../binary/elf/elf-file.ts";
import { isElf } from "../binary/elf/headers.ts";
import { Symbolizer } from "../binary/symbols/symbolizer.ts";
import { holds } from "../state/ranges.ts";
import type { Code } from "../state/target.ts";

/** The most that any course's kernel uses is 228 MiB. */
export const RAM_BYTES = 256 * MIB;

const SHF_WRITE = 1;
const SHF_ALLOC = 2;

export interface KernelFile {
  readonly image: KernelImage;
  readonly code: Code;
  /** Whether it runs at the addresses where it is loaded, with its code before its variables. The checker needs that. */
  readonly isPlain: boolean;
}

export function readKernelFile(name: string): KernelFile {
  const bytes = readNamedFile(name);
  try {
    if (!isElf(bytes)) throw new UsageError(whatItIs(name, bytes));
    return kernelIn(new ElfFile(bytes));
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`cannot boot ${name}: ${error.message}`) : error;
  }
}

function whatItIs(name: string, bytes: Uint8Array): string {
  if (isSource(name) || isScript(name))
    return "it is a program's source, which `xinu-mem run` runs on our kernel; boot takes the xinu.elf that your Makefile builds";
  if (bytes.length === 0) return "it is empty";
  const what = findHeader(bytes) < 0 ? "it is not an ELF file" : "it is a bare image, with no symbols";
  return `${what}: give the xinu.elf that your Makefile builds`;
}

export function kernelIn(elf: ElfFile): KernelFile {
  if (elf.type === ET_CORE) throw new UsageError("it is a memory dump, which `xinu-mem inspect` reads");
  if (elf.is64 && elf.machine === EM_X86_64)
    throw new UsageError("it is 64-bit code: compile with -m32, and link with -m elf_i386");
  if (elf.is64 || elf.machine !== EM_386)
    throw new UsageError(
      "it is not for the x86, and this machine is a PC: build Xinu for VirtualBox or the Galileo",
    );
  if (elf.type !== ET_EXEC)
    throw new UsageError(
      "it is not linked to run at fixed addresses: it is an object file, or needs -no-pie",
    );
  if (elf.symbol("__xinu_end"))
    throw new UsageError("it is a program that --keep-elf wrote, and no kernel: give it to `xinu-mem run`");

  const segments = elf.segments.filter(({ type, memorySize }) => type === PT_LOAD && memorySize > 0);
  const first = segments.find(({ virtualAddress, data }) =>
    holds({ address: virtualAddress, length: data.length }, elf.entry),
  );
  const fromElf = {
    pieces: segments.map(({ physicalAddress, data, memorySize }) => ({
      address: physicalAddress,
      bytes: data,
      size: Math.max(memorySize, data.length),
    })),
    // Paging is off at the start, so a kernel that is linked for other addresses is entered where it lies.
    entry: elf.entry + (first ? first.physicalAddress - first.virtualAddress : 0),
  };
  const image = imageToLoad(elf.bytes, fromElf, RAM_BYTES);
  if (typeof image === "string") throw new UsageError(image);
  const end = Math.max(...image.pieces.map(({ address, size }) => address + size));
  const code = codeOf(elf, end);
  const isInPlace = segments.every(
    ({ virtualAddress, physicalAddress }) => virtualAddress === physicalAddress,
  );
  return { image, code, isPlain: isInPlace && code.start < code.end && code.end <= end };
}

/** The code runs on to the first variables, so that it takes in the constants. */
function codeOf(elf: ElfFile, imageEnd: number): Code {
  const loaded = elf.sections.filter(({ flags }) => flags & SHF_ALLOC);
  const instructions = loaded.filter(({ flags, data }) => flags & SHF_EXECINSTR && data.length > 0);
  const start = Math.min(...instructions.map(({ address }) => address), elf.entry);
  const last = Math.max(...instructions.map(({ address, data }) => address + data.length), start);
  const variables = loaded.filter(({ flags, address }) => flags & SHF_WRITE && address >= last);
  const symbol = (name: string): number | undefined => elf.symbol(name)?.address;
  return {
    elf,
    image: { segments: [], userret: symbol("userret") ?? 0, end: imageEnd, symbol },
    symbolizer: new Symbolizer(elf),
    start,
    end: Math.max(Math.min(...variables.map(({ address }) => address), imageEnd), last),
  };
}

/** A machine with the kernel in its RAM, about to start. */
export function powerOnWith({ image }: KernelFile, timingSeed: number, sink: ConsoleSink): Pc {
  const pc = new Pc({ ramBytes: RAM_BYTES, timingSeed }, sink);
  loadKernel(pc.machine, image);
  return pc;
}

/** The address of a function, or of a routine in assembly. */
export function functionNamed({ elf, symbolizer }: Code, name: string): VirtualAddress | undefined {
  const address = elf.symbol(name)?.address;
  return address !== undefined && symbolizer.functionAt(address)?.address === address ? address : undefined;
}
