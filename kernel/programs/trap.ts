// How C calls the kernel: a stub in libxc puts the call's number in EAX and traps. The arguments are
// where the C caller left them, on the stack above the return address. The result goes back in EAX.
// This file finds the call and its arguments, for the loop in machine-code.ts.
import { EAX, ESP } from "../../machine/cpu/registers.ts";
import { UNMAPPED, type VirtualAddress } from "../../machine/page-table.ts";
import { type Argument, type NamedCall, narrow } from "../calls/system-call.ts";
import type { Varargs } from "../console/format.ts";
import { checkTextLength } from "../console/long-text.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { SYSTEM_CALL_VECTOR } from "../include/abi.ts";
import { NULL, PNMLEN } from "../include/constants.ts";
import { SYSTEM_CALL_STEPS } from "../include/costs.ts";
import { WORD } from "../include/layouts.ts";
import type { Blocking } from "../include/types.ts";
import { load, loadString } from "../paging/access.ts";

/** More arguments than this for a new process can only be a mistake. */
const MOST_WORDS = 1024;

/** The call that the CPU has just trapped for. */
export function trappedCall(kernel: Kernel): NamedCall {
  const { cpu } = kernel.machine;
  const number = cpu.registers[EAX];
  if (cpu.vector !== SYSTEM_CALL_VECTOR) {
    // EIP is past the `int`, perhaps on the next line of source. Moving it back makes the finding name the right line.
    cpu.eip -= 1;
    badTrap(kernel, `there is no handler for interrupt ${cpu.vector}`);
  }
  const call = kernel.profile.calls[number] ?? badTrap(kernel, `there is no system call ${number}`);
  kernel.machine.work(SYSTEM_CALL_STEPS);
  return call;
}

/**
 * The quick way to read arguments. Most calls take at most two numbers, from a stack page that is in the TLB, and
 * reading those cannot fault. For any other call this returns nothing, and the caller uses `loadArguments`.
 */
export function argumentsFromTlb(
  { machine, on }: Kernel,
  { name, parameters, takesNumbers }: NamedCall,
): Argument[] | undefined {
  const { mmu, cpu, ram } = machine;
  const count = parameters.length;
  if (!takesNumbers || count > 2) return undefined;
  if (count === 0) return [];
  const at = mmu.stackWords(cpu.registers[ESP] + WORD, count);
  if (at === UNMAPPED) return undefined;
  for (let index = 0; index < count; index++) on.argumentRead?.(name, index);
  const first = narrow(parameters[0], ram.i32(at));
  return count === 1 ? [first] : [first, narrow(parameters[1], ram.i32(at + WORD))];
}

/** Reads the arguments of any call through the MMU, as the program would, so it may take page faults. */
export function* loadArguments(kernel: Kernel, call: NamedCall): Blocking<Argument[]> {
  const args: Argument[] = [];
  const stack = new StackArguments(kernel, call.name);
  for (const kind of call.parameters) {
    if (kind === "...") {
      args.push(stack);
      continue;
    }
    // A priority that will be refused is refused before the name and the arguments are looked at.
    if (kind === "name" && hasBadPriority(call, args)) return [...args, "", []];
    const word = (yield* stack.word()) >>> 0;
    if (kind === "string") args.push(yield* loadString(kernel, word));
    else if (kind === "name") args.push(yield* loadString(kernel, word, PNMLEN - 1));
    else if (kind === "words") args.push(yield* loadWords(kernel, stack, word));
    else args.push(narrow(kind, word));
  }
  return args;
}

/** In a call that makes a process, the priority comes just before the name. */
function hasBadPriority({ parameters }: NamedCall, args: readonly Argument[]): boolean {
  return parameters.at(-1) === "words" && Number(args.at(-1)) < 1;
}

function* loadWords(kernel: Kernel, stack: StackArguments, count: number): Blocking<number[]> {
  if (count > MOST_WORDS)
    badTrap(kernel, `a new process cannot have ${count} arguments: is nargs missing before them?`);
  const words: number[] = [];
  while (words.length < count) words.push((yield* stack.word()) >>> 0);
  return words;
}

function badTrap(kernel: Kernel, message: string): never {
  halt(kernel, "panic", { kind: "bad-trap", message });
}

/** Reads the words above the return address one after another, as `va_arg` does in C. */
class StackArguments implements Varargs {
  private readonly first: VirtualAddress;
  private wordsRead = 0;
  private textLength = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly callName: string,
  ) {
    this.first = kernel.machine.cpu.registers[ESP] + WORD;
  }

  *word(): Blocking<number> {
    const word = yield* load(this.kernel, this.first + this.wordsRead * WORD, WORD);
    this.kernel.on.argumentRead?.(this.callName, this.wordsRead);
    this.wordsRead++;
    return word | 0;
  }

  *double(): Blocking<number> {
    const halves = Int32Array.of(yield* this.word(), yield* this.word());
    return new Float64Array(halves.buffer)[0];
  }

  *string(most: number): Blocking<string | undefined> {
    const address = (yield* this.word()) >>> 0;
    if (address === NULL) return undefined;
    const text = yield* loadString(this.kernel, address, most);
    this.textLength += text.length;
    checkTextLength(this.kernel, this.textLength);
    return text;
  }
}
