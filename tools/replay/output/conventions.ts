// Textbooks differ in what they leave unsaid, and so get different counts. This states the conventions of a replay.
import { policyNamed } from "../../../kernel/paging/policies/index.ts";
import { counted } from "../../base/text/wording.ts";
import type { Plan } from "../plan.ts";
import type { Trace } from "../trace.ts";

const WITHOUT_BITS = ["fifo", "random", "lru", "lfu", "opt"];

/** `names` are those of the plan's policies. */
export function describeConventions(
  trace: Trace,
  plan: Plan,
  names: readonly string[],
  references: number,
): string[] {
  const unit =
    trace.pageSize === null
      ? "each is a page"
      : `each is to the ${trace.pageSize}-byte page of its first byte`;
  const input = [
    `Input: ${counted(references, "reference")} in the ${trace.format} format; ${unit}.`,
    ...trace.notes.map((note) => `  ${note}`),
  ];
  if (names.length === 0) return input;

  const period = plan.period === undefined ? "N references, for N frames" : counted(plan.period, "reference");
  const particulars = (name: string): string[] => {
    if (name === "opt")
      return ["of pages never used again, a clean one goes first, and then the lowest frame"];
    const policy = policyNamed(name);
    return [
      ...(policy?.tick ? [`scans every ${period} (--period)`] : []),
      ...(policy?.conventions ? [policy.conventions(plan)] : []),
    ];
  };
  const rules = [
    "frames start empty, and first loads are faults",
    ...(names.some((name) => policyNamed(name)?.hasHand)
      ? ["the hand starts at frame 0, stays still on a hit, and rests past the victim"]
      : []),
    ...(names.every((name) => WITHOUT_BITS.includes(name))
      ? []
      : [
          plan.loadUnmarked
            ? "a loaded page has its use bit clear (--load-unmarked)"
            : "a loaded page has its use bit set (or give --load-unmarked)",
        ]),
    "dirty pages are not written at the end",
    ...names.flatMap((name) => particulars(name).map((rule) => `${name}: ${rule}`)),
  ];
  return [...input, "Conventions:", ...rules.map((rule) => `  ${rule}`)];
}
