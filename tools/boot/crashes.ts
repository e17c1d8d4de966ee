// Notices that a booted kernel has given up, in `panic`, its trap handler or a triple fault, and says why.

import { decoded } from "../../kernel/console/bytes.ts";
import { hex } from "../../kernel/include/hex.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import { DIVIDE_ERROR, INVALID_OPCODE, type Interruption, PAGE_FAULT } from "../../machine/pc/cpu/faults.ts";
import type { Taken } from "../../machine/pc/cpu/gates.ts";
import { FRAME_BYTES, type Gates } from "../../machine/pc/cpu/gates.ts";
import type { Observation } from "../findings/findings.ts";
import type { Site } from "../findings/site.ts";
import type { Call } from "./calls.ts";
import type { BootedKernel } from "./target.ts";

const NAMES: Readonly<Record<number, string>> = {
  0: "a divide error",
  1: "a debug exception",
  3: "a breakpoint",
  6: "an invalid opcode",
  8: "a double fault",
  11: "a missing segment",
  12: "a stack fault",
  13: "a general protection fault",
  14: "a page fault",
};
const LONGEST_MESSAGE = 200;

export class Crashes {
  /** The kernel has begun to report this. It is given the time to finish, and then the run ends. */
  pending: Observation | undefined;
  interrupts = 0;
  /** The first of the exceptions that have come one within another, and the last. */
  private chain: { readonly first: Taken; readonly site: Site; last: Taken } | undefined;

  constructor(private readonly target: BootedKernel) {
    for (const name of ["panic", "stop", "trap"])
      target.calls.follow(name, (call) => {
        if (this.pending) return;
        this.pending = name === "trap" ? this.trap() : this.panic(call);
        // A function of the student's may have the same name, and be no end at all.
        call.onReturn = (): void => {
          this.pending = undefined;
        };
      });
  }

  tripleFault(): Observation {
    const { first: last, later } = this.target.pc.system.gates.failure as NonNullable<Gates["failure"]>;
    const { first, site } =
      this.chain?.last === last ? this.chain : { first: last, site: this.target.siteOf(last) };
    const repeated =
      first === last ? [] : ["its handler raised another exception, and so on until the stack was used up"];
    return {
      ...faultFor(first.cause, (what) => `triple fault, which began with ${what}`),
      site,
      notes: [
        ...repeated,
        `the CPU could not call a handler: ${describeReason(later[0])}`,
        "nor could it call the one for a double fault, so a real PC would now restart",
      ],
    };
  }

  /** Call it as each interrupt is taken. */
  note(taken: Taken): void {
    const { chain, target } = this;
    if (taken.cause.reason === "") {
      this.interrupts++;
      return;
    }
    const isWithin =
      chain?.site.pid === target.currentPid &&
      taken.esp < chain.last.esp &&
      target.pc.system.gates.open.get(chain.last.esp - FRAME_BYTES) === chain.last;
    if (isWithin) chain.last = taken;
    else this.chain = { first: taken, site: target.siteOf(taken), last: taken };
  }

  private panic(call: Call): Observation {
    const { target } = this;
    const message = decoded(target.textAt(target.calls.argument(call, 0), LONGEST_MESSAGE)).trim();
    return { kind: "panic", message: `the kernel called ${call.name}: ${message}`, site: target.site() };
  }

  private trap(): Observation | undefined {
    const { target } = this;
    const taken = target.tracer.interruptAbove(target.machine.cpu.registers[ESP] >>> 0);
    if (!taken) return undefined;
    const fault = faultFor(taken.cause, (what) => `the kernel's trap handler caught ${what}`);
    return { ...fault, site: target.siteOf(taken) };
  }
}

/** `sentence` is given what happened: "a page fault: the page for a write is not present, at 0x01000000". */
function faultFor(cause: Interruption, sentence: (what: string) => string): Observation {
  const { vector, reason, address } = cause;
  if (reason === "")
    return { kind: "panic", message: sentence(`${NAMES[vector] ?? "an interrupt"} (vector ${vector})`) };
  const kinds: Readonly<Record<number, string>> = {
    [DIVIDE_ERROR]: "divide-error",
    [INVALID_OPCODE]: "unknown-opcode",
  };
  const kind = kinds[vector] ?? (address === undefined ? "panic" : "invalid-address");
  return { kind, message: sentence(`${NAMES[vector]}: ${describeReason(cause)}`), address };
}

function describeReason({ vector, reason, address = 0 }: Interruption): string {
  return vector === PAGE_FAULT ? `${reason}, at ${hex(address)}` : reason;
}
