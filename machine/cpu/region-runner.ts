// Compiles the source of regions for one machine, and runs them.
import type { Mmu } from "../mmu.ts";
import type { Ram } from "../ram.ts";
import { Compiler, type FunctionSource } from "../wasm/compiler.ts";
import type { Scope } from "../wasm/expressions.ts";
import type { Compiled } from "../wasm/host.ts";
import type { Site } from "./code-cache.ts";
import type { Cpu } from "./cpu.ts";
import { LINK_WORDS, Links } from "./links.ts";
import { runtime } from "./runtime.ts";

export interface RegionCode {
  /** Runs from one of its blocks, by number. Returns an Exit, CONTINUE or GIVE_UP. */
  readonly run: Compiled;
  /** Only a region in WebAssembly can be linked to others. */
  readonly links: Links | undefined;
}

export class RegionRunner {
  private links: Links | undefined = undefined;
  private readonly linkWords: Int32Array;
  /** One for a machine with a monitor, and one for a machine without. */
  private readonly compilers = new Map<Mmu["shadow"], Compiler>();

  constructor(
    private readonly cpu: Cpu,
    private readonly ram: Ram,
    private readonly mmu: Mmu,
  ) {
    this.linkWords = ram.arena.words(LINK_WORDS);
  }

  /** The x87's values are not integers, so a region that uses it stays JavaScript. */
  compile(source: FunctionSource): RegionCode {
    const { ram, mmu, cpu } = this;
    const compiler = this.compilers.get(mmu.shadow) ?? new Compiler(this.scope());
    this.compilers.set(mmu.shadow, compiler);
    this.unlink();
    const { memory } = ram.arena;
    if (!memory || source.body.includes("fpu."))
      return { run: compiler.toJavaScript(source), links: undefined };
    this.links ??= new Links(memory, this.linkWords, cpu.state, mmu.shortcuts.table);
    return { run: compiler.toWebAssembly(source, memory), links: this.links };
  }

  /** Runs the block at `eip`, which has just been fetched. */
  run(eip: number, { run, links }: RegionCode, { block, probe }: Site): number {
    return links ? links.run(eip, run, block, probe !== undefined) : run(block);
  }

  /** For when any block has lost its region. */
  unlink(): void {
    this.links?.forget();
  }

  private scope(): Scope {
    const { cpu, mmu, ram } = this;
    return {
      state: cpu.state,
      cpu,
      mmu,
      fpu: cpu.fpu,
      runtime,
      watchers: mmu.watchers,
      shortcuts: mmu.shortcuts.table,
      memory1: new Int8Array(ram.buffer),
      memory2: new Int16Array(ram.buffer),
      memory4: new Int32Array(ram.buffer),
      ...(mmu.shadow && {
        shadows: mmu.shadow.memory.words,
        touched: mmu.shadow.memory.touched,
        bounds: mmu.shadow.bounds.table,
        monitor: mmu.shadow.monitor,
        rules: runtime.rules,
      }),
    };
  }
}
