import { KERNEL_VARIABLES, TEXT_START } from "../../kernel/include/abi.ts";
import { hex } from "../../kernel/include/hex.ts";
import { POSIX_SYMBOLS } from "../../kernel/unix/posix/abi.ts";
import { findHeader } from "../../machine/pc/multiboot.ts";
import { UsageError } from "../base/usage-error.ts";
import { ElfFile, EM_386, ET_CORE, ET_EXEC, PT_LOAD } from "../binary/elf/elf-file.ts";
import { Symbolizer } from "../binary/symbols/symbolizer.ts";
import type { LoadedProgram } from "./program.ts";
import { checkPatchable } from "./replacements.ts";

/** Loads a program that was linked with libxc. Any other ELF file is refused. */
export function loadElf(bytes: Uint8Array): LoadedProgram {
  const elf = new ElfFile(bytes);
  if (elf.type === ET_CORE) throw new UsageError("it is a memory dump, which `xinu-mem inspect` reads");
  if (elf.is64 || elf.machine !== EM_386 || elf.type !== ET_EXEC)
    throw new UsageError("it is not a 32-bit x86 executable; give the C sources instead");
  if (!elf.symbol("__xinu_end") && findHeader(bytes) >= 0)
    throw new UsageError("it is a whole kernel, which `xinu-mem boot` runs");
  const addressOf = (name: string): number => {
    const symbol = elf.symbol(name);
    if (!symbol)
      throw new UsageError(
        `it has no symbol ${name}, so it is stripped or was not built by xinu-mem; give the C sources instead`,
      );
    return symbol.address;
  };
  const end = addressOf("__xinu_end");
  if (end < TEXT_START) throw new UsageError(`it ends at ${hex(end)}, before programs start`);

  const isPosix = elf.symbol(POSIX_SYMBOLS.kintab) !== undefined;
  if (!isPosix && KERNEL_VARIABLES.some(({ name, address }) => addressOf(name) !== address))
    throw new UsageError(
      "it was built for a kernel whose tables lie elsewhere; build it again from its sources",
    );

  // A POSIX program's variables are loaded after its code, and it copies them to their private addresses.
  const placeOf = (address: number): number =>
    isPosix && address === addressOf(POSIX_SYMBOLS.data) ? addressOf(POSIX_SYMBOLS.dataImage) : address;
  const segments = elf.segments
    .filter((segment) => segment.type === PT_LOAD && segment.data.length > 0)
    .map((segment) => ({ address: placeOf(segment.virtualAddress), bytes: segment.data }));
  const stray = segments.find(({ address, bytes }) => address < TEXT_START || address + bytes.length > end);
  if (stray) throw new UsageError(`its segment at ${hex(stray.address)} lies outside the space for programs`);

  // A function of a POSIX program that happens to be called getmem is nothing to the kernel.
  const posixSymbols = new Map<string, number>(
    isPosix ? Object.values(POSIX_SYMBOLS).map((name) => [name, addressOf(name)]) : [],
  );
  const symbol = (name: string): number | undefined => {
    if (isPosix) return posixSymbols.get(name);
    return elf.symbol(name)?.global ? addressOf(name) : undefined;
  };
  const image = { segments, userret: addressOf(isPosix ? "__posix_userret" : "userret"), end, symbol };
  checkPatchable(image);
  const code = {
    elf,
    image,
    symbolizer: new Symbolizer(elf),
    start: TEXT_START,
    end: addressOf("__xinu_etext"),
  };
  return { main: elf.entry, code };
}
