// Writes programs of random system calls. Most arguments are likely ones, so that there is state for the wild to harm.
import { WORD } from "../kernel/layouts.ts";
import type { NamedCall, Parameter } from "../kernel/system-call.ts";
import type { Address } from "../kernel/types.ts";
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
const MOST_CALLS = 60;

const ENDS_OR_BLOCKS = /^(exit|userret|halt|panic|kill|suspend|wait|receive|waitpid|sleep)$/;
const BUILDS_STATE = /create|resume|getmem|mkbufpool|getbuf|mmap|fork|open|write|alloc|get_bs/;

export class CallWriter {
  /** Where the results of the calls so far will be. */
  private readonly pointers: Address[] = [];
  private readonly numbers: Address[] = [];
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
      ENDS_OR_BLOCKS.test(name)
        ? random.below(2)
        : random.pick([1, 1, 12]) * (BUILDS_STATE.test(name) ? 4 : 1);
    this.calls = host.profile.calls.flatMap((call) => Array<NamedCall>(weight(call)).fill(call));
    this.wildness = random.pick([3, 12, 100]);
  }

  bodies(): Uint8Array {
    const bytes = new Uint8Array(BODIES * BODY_BYTES).fill(RET);
    for (let at = 0; at < bytes.length; at += BODY_BYTES)
      bytes.set(Array.from({ length: this.random.below(MOST_CALLS) }, () => this.action()).flat(), at);
    return bytes;
  }

  private action(): number[] {
    const { random } = this;
    if (random.oneIn(4)) return store(this.pointer(), { plus: random.word() });
    const call = random.pick(this.calls);
    const code = this.call(call, this.argumentsOf(call));
    if (call.parameters[0] !== "entry") return code.concat(this.between());
    const resume = this.host.profile.calls.find((each) => each?.name === "resume") as NamedCall;
    return code.concat(this.call(resume, [{ from: this.numbers.at(-1), plus: 0 }]));
  }

  private call(call: NamedCall, args: readonly Value[]): number[] {
    const result = this.host.addressOf("results") + WORD * (this.pointers.length + this.numbers.length);
    (call.result === "address" ? this.pointers : this.numbers).push(result);
    return systemCall(this.host.profile.calls.indexOf(call), args, result);
  }

  private argumentsOf({ name, parameters }: NamedCall): Value[] {
    const { random } = this;
    const args = parameters.map((kind) => this.likely(kind));
    // Chance alone would seldom find flags that these two accept.
    if (name === "open") args[1] = { plus: unix.O_RDWR | unix.O_CREAT };
    if (name === "mmap") {
      const flags = random.pick([unix.MAP_SHARED, unix.MAP_PRIVATE]) | random.pick([0, unix.MAP_ANONYMOUS]);
      const rest = [unix.PROT_READ | unix.PROT_WRITE, flags, 3, 0];
      args.splice(2, rest.length, ...rest.map((plus) => ({ plus })));
    }
    return args.map((likely) => (random.oneIn(this.wildness) ? this.wild() : likely));
  }

  private likely(kind: Parameter): Value {
    const { random, host } = this;
    switch (kind) {
      case "address":
      case "...":
        return this.pointer();
      case "entry":
        return { plus: host.addressOf("bodies") + BODY_BYTES * random.below(BODIES) };
      case "string":
      case "name":
        return { plus: host.addressOf("texts") + TEXT_BYTES * random.below(TEXTS) };
      case "unsigned":
        return { plus: random.pick([8, 100, PAGE_SIZE, PAGE_SIZE, 4 * PAGE_SIZE, 16 * PAGE_SIZE]) };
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

  private pointer(): Value {
    const { random } = this;
    if (this.pointers.length === 0 || random.oneIn(8)) return { plus: this.host.addressOf("scratch") };
    return {
      from: random.pick(this.pointers.slice(-6)),
      plus: random.pick([0, 0, 0, PAGE_SIZE * random.below(4)]),
    };
  }

  private wild(): Value {
    const { random } = this;
    return random.pick([
      { plus: random.edge() },
      { plus: random.edge() },
      { plus: random.word() },
      { plus: random.below(1 << 24) },
      { from: random.pick(this.pointers), plus: random.edge() },
    ]);
  }
}
