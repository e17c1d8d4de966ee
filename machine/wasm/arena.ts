import { host, type Memory, MOST_WASM_PAGES, WASM_PAGE_BYTES } from "./host.ts";

/**
 * The one WebAssembly memory of a machine. RAM lies at its start, and after that come the other arrays that
 * translated code reads. The host gives it real memory only where it is touched.
 */
export class Arena {
  /**
   * Missing if the arrays do not fit in 4 GiB, or the host refuses the address space, as it does under
   * `ulimit -v`. They are then ordinary ones, which only JavaScript can reach.
   */
  memory: Memory | undefined;
  /** It ends with RAM, or with the rest of RAM's last 64 KiB. */
  readonly ramBuffer: SharedArrayBuffer;

  constructor(ramBytes: number) {
    try {
      this.memory = new host.Memory({ initial: pagesFor(ramBytes), maximum: MOST_WASM_PAGES, shared: true });
    } catch {
      this.memory = undefined;
    }
    this.ramBuffer = this.memory?.buffer ?? new SharedArrayBuffer(ramBytes);
  }

  /** A new array of zeros. */
  words(length: number): Int32Array {
    try {
      if (this.memory) {
        const start = this.memory.grow(pagesFor(4 * length)) * WASM_PAGE_BYTES;
        return new Int32Array(this.memory.buffer, start, length);
      }
    } catch {
      this.memory = undefined;
    }
    return new Int32Array(length);
  }
}

function pagesFor(bytes: number): number {
  return Math.ceil(bytes / WASM_PAGE_BYTES);
}
