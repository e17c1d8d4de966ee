// The parts of the host's WebAssembly that the machine uses. TypeScript declares them only for browsers.

export interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** A compiled function. Each takes one integer and returns one. */
export type Compiled = (argument: number) => number;

export interface Table {
  set(index: number, value: Compiled): void;
}

interface Host {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Table: new (limits: { element: "anyfunc"; initial: number }) => Table;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Record<string, Compiled> };
}

export const host = (globalThis as unknown as { WebAssembly: Host }).WebAssembly;

export const WASM_PAGE_BYTES = 1 << 16;
export const MOST_WASM_PAGES = 1 << 16;
