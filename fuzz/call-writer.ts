// Writes programs of random system calls. Most arguments are likely ones, so that there is state for the wild to harm.

import type { NamedCall, Parameter } from "../kernel/calls/system-call.ts";
import { WORD } from "../kernel/include/layouts.ts";
import type { Address } from "../kernel/include/types.ts";
import * as unix from "../kernel/unix/constants.ts";
import { PAGE_SIZE } from "../machine/ram.ts";
import { RET, store, systemCall, type Value } from "./assemble.ts";
import type { Host } from "./host.ts";
import type { Random } from "./random.ts";

/** These four follow host.c. The first body is main's. */
const BODIES = 4;
const BODY_BYTES = 0x2000;
const TEXTS = 12;
const TEXT_BYTES = 32;
const LONGEST_ACTION = 512;

/** These tend to end a process, or the run, before it has done much. */
const ENDS_EARLY =
  /^(exit|userret|halt|panic|kill|suspend|wait|receive|waitpid|ready|enqueue|insertd?|get(item|first|last)|dequeue)$/;
const GIVES_PAGES = /^(vgetmem|vmalloc|mmap)$/;
const BUILDS_STATE = /create|getmem|mkbufpool|getbuf|map|fork|open|write|alloc|_bs/;

/** Memory that a call returns. */
interface Block {
  /** Where the call's result is kept. */
  readonly from: Address;
  readonly bytes: number;
}

export class CallWriter {
  private body = 0;
  private callsWritten = 0;
  /** These two are of the current body alone, since another's addresses mean nothing in it. */
  private blocks: Block[] = [];
  private numbers: Address[] = [];
  private readonly calls: NamedCall[];
  /** One argument in this many is wild. */
  private readonly wildness: number;

  /** `between` gives the code that follows each call. */
  constructor(
    private readonly random: Random,
    private readonly host: Host,
    private readonly between: () => number[] = (): number[] => [],
  ) {
    // Each case has a few favourite calls, so that they meet one another often.
    const weight = ({ name }: NamedCall): number =>
      ENDS_EARLY.test(name)
        ? Number(random.oneIn(4))
        : random.pick([1, 1, 1, 12]) * (BUILDS_STATE.test(name) ? 3 : 1);
    this.calls = host.profile.calls.flatMap((call) => Array<NamedCall>(weight(call)).fill(call));
    this.wildness = random.pick([4, 20, 100]);
  }

  bodies(): Uint8Array {
    const bytes = new Uint8Array(BODIES * BODY_BYTES).fill(RET);
    for (this.body = 0; this.body < BODIES; this.body++) {
      [this.blocks, this.numbers] = [[], []];
      const code = [...this.oneOf(/^vcreate$/), ...this.oneOf(/^open$/), ...this.oneOf(GIVES_PAGES)];
      while (code.length < BODY_BYTES - LONGEST_ACTION) code.push(...this.action());
      bytes.set(code, this.body * BODY_BYTES);
    }
    return bytes;
  }

  private action(): number[] {
    const { random } = this;
    if (random.oneIn(20)) return this.oneOf(GIVES_PAGES);
    if (!random.oneIn(6)) return this.call(random.pick(this.calls));
    const { from, bytes } = this.block();
    const touch = (): number[] =>
      store({ from, plus: WORD * random.below(Math.ceil(bytes / WORD)) }, { plus: random.word() });
    return Array.from({ length: Math.min(Math.ceil(bytes / PAGE_SIZE), 8) }, touch).flat();
  }

  /** Nothing, if this kernel has no such call. */
  private oneOf(names: RegExp): number[] {
    const calls = this.host.profile.calls.filter(({ name }) => names.test(name));
    return calls.length === 0 ? [] : this.call(this.random.pick(calls));
  }

  private call(call: NamedCall, args = this.argumentsOf(call)): number[] {
    const { calls } = this.host.profile;
    const isCreate = call.parameters[0] === "entry";
    // A body starts only later ones, or else the process table would fill at once.
    if (isCreate && this.body === BODIES - 1) return [];
    const from = this.host.addressOf("results") + WORD * this.callsWritten++;
    const bytes = args[call.parameters.indexOf("unsigned")]?.plus || WORD;
    if (call.result === "address") this.blocks.push({ from, bytes: Math.min(bytes >>> 0, 15 * PAGE_SIZE) });
    else this.numbers.push(from);
    const resume = calls.find((each) => each?.name === "resume") as NamedCall;
    const after = isCreate ? this.call(resume, [{ from, plus: 0 }]) : this.between();
    return [...systemCall(calls.indexOf(call), args, from), ...after];
  }

  private argumentsOf({ name, parameters }: NamedCall): Value[] {
    const { random } = this;
    const block = this.block();
    const takesBlock = parameters.includes("address") && name !== "mmap";
    const args = parameters.map((kind) =>
      kind === "unsigned" && takesBlock && !random.oneIn(4)
        ? { plus: block.bytes }
        : this.likely(kind, block),
    );
    const set = (index: number, ...values: number[]): void =>
      void args.splice(index, values.length, ...values.map((plus) => ({ plus })));
    // Chance alone would seldom find what these accept.
    const descriptor = random.pick([3, 3, 4]);
    if (name === "open") set(1, unix.O_RDWR | unix.O_CREAT);
    if (/^(read|write|lseek|ftruncate|fsync)$/.test(name)) set(0, descriptor);
    if (name === "vcreate") set(1, 2 * PAGE_SIZE, 100);
    if (name === "mmap") {
      const sharing = random.pick([unix.MAP_SHARED, unix.MAP_PRIVATE]);
      const others = random.pick([
        0,
        unix.MAP_ANONYMOUS,
        unix.MAP_ANONYMOUS,
        unix.MAP_ANONYMOUS | unix.MAP_FIXED,
      ]);
      set(2, unix.PROT_READ | unix.PROT_WRITE, sharing | others, descriptor, 0);
    }
    // A wild pointer mostly just kills the process, so it is rarer than a wild number.
    const rarity = (index: number): number => (/int|short|unsigned|address/.test(parameters[index]) ? 1 : 8);
    return args.map((likely, index) => (random.oneIn(this.wildness * rarity(index)) ? this.wild() : likely));
  }

  private likely(kind: Parameter, { from }: Block): Value {
    const { random, host } = this;
    switch (kind) {
      case "address":
        return { from, plus: random.oneIn(8) ? PAGE_SIZE : 0 };
      case "entry":
      case "routine":
        return { plus: host.addressOf("bodies") + BODY_BYTES * (this.body + 1) };
      case "string":
      case "name":
      case "...":
        return { plus: host.addressOf("texts") + TEXT_BYTES * random.pick([2, random.below(TEXTS)]) };
      case "unsigned":
        return { plus: random.pick([8, 100, PAGE_SIZE, 4 * PAGE_SIZE, 12 * PAGE_SIZE, 12 * PAGE_SIZE]) };
      case "short":
        return { plus: random.pick([10, 20, 30, random.below(400)]) };
      case "words":
        return { plus: random.below(3) };
      case "int":
        return random.oneIn(4)
          ? { from: random.pick(this.numbers), plus: 0 }
          : { plus: random.below(random.pick([5, 20])) };
    }
  }

  /** One of the latest, or at first the result of no call, which is NULL. */
  private block(): Block {
    return this.random.pick(this.blocks.slice(-6)) ?? { from: this.host.addressOf("scratch"), bytes: WORD };
  }

  private wild(): Value {
    const { random } = this;
    return random.pick([
      { plus: random.edge() },
      { plus: random.edge() },
      { plus: random.word() },
      { plus: random.below(1 << 24) },
      { from: this.block().from, plus: random.edge() },
    ]);
  }
}
