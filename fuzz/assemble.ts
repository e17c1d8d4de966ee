// The few i386 instructions that the campaigns write.
import { SYSTEM_CALL_VECTOR } from "../kernel/include/abi.ts";
import { WORD } from "../kernel/include/layouts.ts";
import type { Address } from "../kernel/include/types.ts";

/** A constant, plus the word at `from` if that is given. */
export interface Value {
  readonly from?: Address;
  readonly plus: number;
}

export const RET = 0xc3;

export function bytesOf(word: number): number[] {
  return [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff);
}

/** Makes a system call as a stub in libxc does, and stores its result. */
export function systemCall(number: number, args: readonly Value[], result: Address): number[] {
  const push = (value: Value): number[] => [...toEax(value), 0x50];
  return [
    ...args.toReversed().flatMap(push),
    ...push({ plus: 0 }), // in place of a return address
    ...toEax({ plus: number }),
    ...[0xcd, SYSTEM_CALL_VECTOR], // int
    ...[0xa3, ...bytesOf(result)], // mov [result], eax
    ...[0x83, 0xc4, WORD * (args.length + 1)], // add esp
  ];
}

/** Stores a word, unless the address is about SYSERR or NULL: a failed call should not end the process. */
export function store(address: Value, word: Value): number[] {
  const write = [0x89, 0x01]; // mov [ecx], eax
  return [
    ...toEax(address),
    ...[0x89, 0xc1], // mov ecx, eax
    ...toEax(word),
    ...[0x81, 0xf9, ...bytesOf(0x10000)], // cmp ecx
    ...[0x7c, write.length], // jl
    ...write,
  ];
}

function toEax({ from, plus }: Value): number[] {
  // mov eax, plus; or else mov eax, [from] and add eax, plus
  return from === undefined ? [0xb8, ...bytesOf(plus)] : [0xa1, ...bytesOf(from), 0x05, ...bytesOf(plus)];
}
