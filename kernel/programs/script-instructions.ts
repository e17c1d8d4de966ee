import { FLAG_IF } from "../../machine/cpu/registers.ts";
import type { AccessSize } from "../../machine/mmu.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { decoded, encoded } from "../console/bytes.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking } from "../include/types.ts";
import { load, loadString, store, storeString } from "../paging/access.ts";
import type { Requests } from "./request.ts";
import { expect } from "./script-arguments.ts";
import type { Call, System, ValueType } from "./system.ts";

const SIZES: Readonly<Record<ValueType, AccessSize>> = { u8: 1, i8: 1, u16: 2, i16: 2, u32: 4, i32: 4 };

/** The part of `sys` that C does with instructions, and not with a trap. */
export function instructions(kernel: Kernel, requests: Requests): Partial<System> {
  const { cpu } = kernel.machine;
  const immediate = <Result>(name: string, act: () => Result): Call<Result> =>
    requests.make(name, () => atOnce(act));

  return {
    disable: (): Call<number> =>
      immediate("disable", () => {
        const mask = cpu.eflags & FLAG_IF;
        cpu.interruptsEnabled = false;
        return mask;
      }),
    restore: (mask): Call<void> => {
      const enabled = (expect("restore", "number", mask) & FLAG_IF) !== 0;
      return immediate("restore", () => {
        cpu.interruptsEnabled = enabled;
      });
    },
    load: (type, address): Call<number> => {
      const size = sizeOf("load", type);
      const at = expect("load", "number", address);
      return requests.make("load", () => loadValue(kernel, at, size, type.startsWith("i")));
    },
    store: (type, address, value): Call<void> => {
      const size = sizeOf("store", type);
      const [at, word] = [expect("store", "number", address), expect("store", "number", value)];
      return requests.make("store", () => storeValue(kernel, at, size, word));
    },
    loadString: (address): Call<string> => {
      const at = expect("loadString", "number", address);
      return requests.make("loadString", () => loadText(kernel, at));
    },
    storeString: (address, text): Call<void> => {
      const at = expect("storeString", "number", address);
      const bytes = encoded(expect("storeString", "string", text));
      return requests.make("storeString", () => storeString(kernel, at, bytes));
    },
  };
}

// biome-ignore lint/correctness/useYield: it never blocks, but is performed like the calls that do
function* atOnce<Result>(act: () => Result): Blocking<Result> {
  return act();
}

function* loadValue(
  kernel: Kernel,
  address: VirtualAddress,
  size: AccessSize,
  signed: boolean,
): Blocking<number> {
  kernel.on.accessing?.(address, 0, size, "read value");
  const value = yield* load(kernel, address, size);
  const spare = 32 - 8 * size;
  return signed ? (value << spare) >> spare : value;
}

function storeValue(
  kernel: Kernel,
  address: VirtualAddress,
  size: AccessSize,
  value: number,
): Blocking<void> {
  kernel.on.accessing?.(address, 0, size, "write value");
  return store(kernel, address, size, value);
}

function* loadText(kernel: Kernel, address: VirtualAddress): Blocking<string> {
  return decoded(yield* loadString(kernel, address));
}

function sizeOf(name: string, type: ValueType): AccessSize {
  if (Object.hasOwn(SIZES, type)) return SIZES[type];
  throw new TypeError(`${name} takes a type first, one of ${Object.keys(SIZES).join(", ")}, not ${type}`);
}
