// The PCI BIOS, version 2.1, and the BIOS32 directory by which a 32-bit kernel finds it.
import type { Cpu } from "../../cpu/cpu.ts";
import { EAX, EBX, ECX, EDI, EDX, ESI, FLAG_CF, FLAGS_SHADOW, Slot } from "../../cpu/registers.ts";
import type { AccessSize } from "../../mmu.ts";
import type { Board } from "../../pc/board.ts";
import { PLAIN } from "../../shadow/rules.ts";
import { merged } from "../word-registers.ts";
import { config } from "./function.ts";
import type { Pci, PciAddress } from "./pci.ts";

const FIRMWARE = 0xf0000;
const FIRMWARE_BYTES = 0x10000;
const DIRECTORY_ENTRY = FIRMWARE + 0x10;
const PCI_ENTRY = FIRMWARE + 0x20;
/** Byte offsets in the directory's header. */
const header = { signature: 0, entry: 4, paragraphs: 9, checksum: 10, size: 16 } as const;
/** The letters "_32_", "$PCI" and "PCI ". */
const NAME = { directory: 0x5f32335f, service: 0x49435024, present: 0x20494350 } as const;

/** What a kernel asks for in AX. Reads and writes are three functions each, for 1, 2 and 4 bytes. */
const CALL = { present: 0xb101, findDevice: 0xb102, findClass: 0xb103, read: 0xb108, write: 0xb10b } as const;
const SIZES: readonly AccessSize[] = [1, 2, 4];
/** What it is told in AH. */
const STATUS = { done: 0, noSuchCall: 0x81, badVendor: 0x83, notFound: 0x86, badRegister: 0x87 } as const;
/** What the directory says in AL. */
const LOOKUP = { found: 0, noSuchService: 0x80, noSuchCall: 0x81 } as const;

export function addPciBios(board: Board, pci: Pci): void {
  const { ram } = board;
  ram.setU32(FIRMWARE + header.signature, NAME.directory);
  ram.setU32(FIRMWARE + header.entry, DIRECTORY_ENTRY);
  ram.setU8(FIRMWARE + header.paragraphs, 1);
  ram.setU8(FIRMWARE + header.checksum, -ram.read(FIRMWARE, header.size).reduce((sum, byte) => sum + byte));
  board.firmware(DIRECTORY_ENTRY, (cpu) => give(cpu, EAX, lookUp(cpu), 0xff));
  board.firmware(PCI_ENTRY, (cpu) => finish(cpu, serve(cpu, pci)));
}

function lookUp(cpu: Cpu): number {
  if (cpu.registers[EBX] & 0xff) return LOOKUP.noSuchCall;
  if (cpu.registers[EAX] !== NAME.service) return LOOKUP.noSuchService;
  give(cpu, EBX, FIRMWARE);
  give(cpu, ECX, FIRMWARE_BYTES);
  give(cpu, EDX, PCI_ENTRY - FIRMWARE);
  return LOOKUP.found;
}

function serve(cpu: Cpu, pci: Pci): number {
  const [call, address, vendor, offset] = [EAX, EBX, EDX, EDI].map((each) => cpu.registers[each] & 0xffff);
  const ecx = cpu.registers[ECX];
  if (call === CALL.present) return describe(cpu);
  if (call === CALL.findDevice && vendor === 0xffff) return STATUS.badVendor;
  if (call === CALL.findDevice)
    return find(cpu, pci, (each) => (pci.read(each, config.id, 4) | 0) === ((ecx << 16) | vendor));
  if (call === CALL.findClass)
    return find(cpu, pci, (each) => pci.read(each, config.kind, 4) >>> 8 === (ecx & 0xffffff));
  if (call < CALL.read || call >= CALL.write + SIZES.length) return STATUS.noSuchCall;

  const size = SIZES[(call - CALL.read) % SIZES.length];
  if (offset > 0xff || offset % size !== 0) return STATUS.badRegister;
  if (call >= CALL.write) pci.write(address, offset, size, ecx);
  else give(cpu, ECX, pci.read(address, offset, size), -1 >>> (32 - 8 * size));
  return STATUS.done;
}

/** AL says that the ports 0xCF8 and 0xCFC work, BX is the version, and CL is the last bus. */
function describe(cpu: Cpu): number {
  give(cpu, EAX, 1, 0xff);
  give(cpu, EBX, 0x0210, 0xffff);
  give(cpu, ECX, 0, 0xff);
  give(cpu, EDX, NAME.present);
  return STATUS.done;
}

/** SI says how many matches to pass over. */
function find(cpu: Cpu, pci: Pci, matches: (address: PciAddress) => boolean): number {
  const found = pci.addresses.filter(matches).at(cpu.registers[ESI] & 0xffff);
  if (found === undefined) return STATUS.notFound;
  give(cpu, EBX, found, 0xffff);
  return STATUS.done;
}

/** The carry flag is set after a failure. The other flags stay as they were. */
function finish(cpu: Cpu, status: number): void {
  give(cpu, EAX, status << 8, 0xff00);
  const controlFlags = cpu.state[Slot.controlFlags];
  cpu.eflags = merged(cpu.eflags, status === STATUS.done ? 0 : FLAG_CF, FLAG_CF);
  cpu.state[Slot.controlFlags] = controlFlags;
  cpu.shadows[FLAGS_SHADOW] = PLAIN;
}

/** Sets the bits of a register that are in `mask`. The register is then no pointer, and counts as set. */
function give(cpu: Cpu, register: number, value: number, mask = -1): void {
  cpu.registers[register] = merged(cpu.registers[register], value, mask);
  cpu.shadows[register] = PLAIN;
}
