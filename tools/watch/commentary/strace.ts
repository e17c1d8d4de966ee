// `run --strace`: a line for each kernel call.

import type { Argument, Parameter, SystemCall } from "../../../kernel/calls/system-call.ts";
import { decoded } from "../../../kernel/console/bytes.ts";
import { SYSERR } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { position } from "../../findings/render.ts";
import type { Code, LiveTarget } from "../../state/target.ts";
import { NAMED_ARGUMENTS } from "./named-arguments.ts";

const LONGEST_STRING = 40;

interface Pending {
  readonly text: string;
  /** Another process has run since the call began, so its start has been printed. */
  begun: boolean;
  refusal?: string;
  /** Whether it runs a function of the program's, as ptreset does. */
  readonly callsBack: boolean;
  /** The call whose function has made this one. */
  readonly outer: Pending | undefined;
}

/** Returns a function to call at the end, which prints a call that never returned. */
export function strace(target: LiveTarget, say: (line: string) => void): () => void {
  const { code } = target;
  const pending = new Map<Pid, Pending>();
  /** Children of fork in C that have yet to return from it. */
  const unborn = new Map<Pid, string>();
  const announce = (pid: Pid): void => {
    const call = pending.get(pid);
    if (!call || call.begun) return;
    call.begun = true;
    say(`[pid ${pid}] ${call.text} ...`);
  };

  target.listen({
    called: (name, args): void => {
      const place = target.place(target.site());
      const { parameters } = target.signatureOf(name);
      const earlier = pending.get(target.currentPid);
      if (earlier?.callsBack) announce(target.currentPid);
      const shown = parameters.flatMap(
        (kind, index) =>
          NAMED_ARGUMENTS[name]?.[index]?.(Number(args[index])) ?? showArgument(kind, args[index], code),
      );
      const where =
        place.line === null ? (target.isWholeKernel ? `${place.function}: ` : "") : `${position(place)} `;
      pending.set(target.currentPid, {
        text: `${where}${name}(${shown.join(", ")})`,
        begun: false,
        callsBack: parameters.includes("routine"),
        outer: earlier?.callsBack ? earlier : undefined,
      });
    },
    refused: (reason): void => {
      const call = pending.get(target.currentPid);
      if (call) call.refusal = reason;
    },
    switched: (from, to): void => {
      if (from !== to) announce(from);
      if (unborn.has(to)) say(`[pid ${to}] ... ${unborn.get(to)} = 0`);
      unborn.delete(to);
    },
    created: (pid): void => {
      pending.delete(pid);
      unborn.delete(pid);
    },
    forked: (parent, child): void => {
      const call = pending.get(parent);
      if (code && call) unborn.set(child, call.text);
    },
    returned: (name, result): void => {
      const pid = target.currentPid;
      const call = pending.get(pid);
      if (call?.outer) pending.set(pid, call.outer);
      else pending.delete(pid);
      if (call)
        say(
          `[pid ${pid}] ${call.begun ? "... " : ""}${call.text} = ${showResult(target.signatureOf(name), result, call.refusal)}`,
        );
    },
  });
  return () => announce(target.currentPid);
}

function showArgument(kind: Parameter, value: Argument, code: Code | undefined): string[] {
  if (typeof value === "string") {
    const text = decoded(value);
    return [JSON.stringify(text.slice(0, LONGEST_STRING)) + (text.length > LONGEST_STRING ? "..." : "")];
  }
  if (Array.isArray(value)) return [value.length, ...value.map((word) => word | 0)].map(String);
  if (typeof value !== "number") return kind === "..." ? ["..."] : ["function"];
  if (kind === "entry" || kind === "routine") return [code?.symbolizer.functionAt(value)?.name ?? hex(value)];
  return [kind === "address" ? hex(value) : String(value)];
}

/** A result of -1 with no refusal is a count or a message, not SYSERR. */
function showResult(call: Pick<SystemCall, "result">, result: number, refusal: string | undefined): string {
  if (result === SYSERR && refusal !== undefined) return `SYSERR: ${refusal}`;
  return call.result === "address" ? hex(result) : String(result);
}
