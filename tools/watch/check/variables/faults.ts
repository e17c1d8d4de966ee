// Says what is wrong with an access through a pointer to a variable.
import { WORD } from "../../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import { counted, sized } from "../../../base/text/wording.ts";
import type { Local } from "../../../binary/symbols/variables.ts";
import type { Observation } from "../../../findings/findings.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { type Access, describeAccess, describePosition } from "../access.ts";
import { holds, type Variable } from "./candidates.ts";
import type { LocalExtent } from "./frame-plan.ts";
import type { GlobalExtent } from "./globals.ts";

export function globalOverflow({ code }: LiveTarget, access: Access, extent: GlobalExtent): Observation {
  const { address } = access;
  const { name, start, size } = nearest(extent.variables, address);
  const first = address < start ? address : Math.max(address, start + size);
  const isGlobal = code?.elf.symbol(name)?.global;
  const victim = code?.symbolizer.objectAt(first)?.name;
  return {
    kind: "global-overflow",
    message: `${describeAccess(access)}, ${describePosition(access, { start, end: start + size })} ${sourceName(name)}, ${sized(size)} ${isGlobal ? "global" : "static"} variable`,
    address,
    notes: [
      victim
        ? `this is in the variable ${sourceName(victim)}`
        : "no variable lies here now, but one may when the program is changed or built for a board",
    ],
  };
}

export function localOverflow(access: Access, extent: LocalExtent, base: VirtualAddress): Observation {
  const { address, size } = access;
  const offset = address - base;
  const first = offset < extent.start ? offset : Math.max(offset, extent.end);
  const victim = extent.plan.locals.variables.find((variable) => holds(variable, first));
  const notes = [
    victim ? `this is in the ${roleOf(victim)} ${victim.name}` : describeSlot(first),
    ...(access.write && first >= extent.end && first + size <= WORD
      ? [`the return address lies ${counted(WORD - first, "byte")} further on`]
      : []),
  ];
  return { kind: "local-overflow", message: describeAccessTo(access, extent, base), address, notes };
}

export function useAfterReturn(access: Access, extent: LocalExtent, base: VirtualAddress): Observation {
  return {
    kind: "use-after-return",
    message: `${describeAccessTo(access, extent, base)}, which has returned`,
    address: access.address,
    notes: [
      "later calls use that part of the stack for their own variables",
      "to outlive its function, a variable must be static, or come from getmem",
    ],
  };
}

/** "the local variable sum of total, declared on line 6". */
export function describeLocals(variables: readonly Local[], functionName: string): string {
  const [{ line }] = variables;
  const declared = variables.length === 1 && line ? `, declared on line ${line}` : "";
  return `the local variable ${[...new Set(variables.map(({ name }) => name))].join(" or ")} of ${functionName}${declared}`;
}

function describeAccessTo(access: Access, { variables, plan }: LocalExtent, base: VirtualAddress): string {
  if (variables.length === 0)
    return `${describeAccess(access)}, ${access.address + access.size > base ? "past" : "among"} the local variables of ${plan.name}`;
  const variable = nearest(variables, access.address - base);
  const { name, start, size } = variable;
  const where = describePosition(access, { start: base + start, end: base + start + size });
  return `${describeAccess(access)}, ${where} ${name}, ${sized(size)} ${roleOf(variable)} of ${plan.name}`;
}

function describeSlot(offset: number): string {
  if (offset < 0) return "this is padding, or a value that the compiler keeps on the stack";
  if (offset < WORD) return "this is the saved frame pointer, by which the caller finds its own variables";
  return offset < 2 * WORD ? "this is the return address" : "this is in the frame of a caller";
}

function roleOf({ start }: Local): string {
  return start > 0 ? "parameter" : "local variable";
}

function nearest<Kind extends Variable>(variables: readonly Kind[], address: number): Kind {
  const distance = ({ start, size }: Kind): number =>
    Math.max(start - address, address - start - size + 1, 0);
  return variables.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** gcc calls a function's static variable `name.0`, and clang `function.name`. */
function sourceName(symbol: string): string {
  return symbol.replace(/\.\d+$/, "").replace(/^.*\./, "");
}
