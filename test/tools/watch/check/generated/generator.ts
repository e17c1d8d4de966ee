// A program is a few scenarios, one after another. Each scenario is correct and frees all it takes, and names
// the sites where one line can be swapped for a faulty one. A seed gives the same program with or without
// the fault. In a scenario's text, `@` becomes a suffix that keeps its names apart from those of the others.

const MARK = "/* FAULT */";

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const int = (low, high) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return low + Math.floor((state / 2 ** 32) * (high - low + 1));
  };
  return {
    int,
    pick: (...choices) => choices[int(0, choices.length - 1)],
    /** A size that rounding to 8 bytes leaves padding after. */
    odd: (low, high) => 8 * int(low, high) + int(1, 7),
  };
}

/** Every fault that can be planted. One whose form ends in "at -O0" can be seen only in unoptimised code. */
export function faultsOf({ scenarios }) {
  const faults = [];
  for (const [scenario, write] of Object.entries(scenarios))
    write({ ...randomFrom(0), site: (kind, form) => faults.push({ scenario, kind, form }) });
  return faults;
}

/** Returns the source, the frames to run it with, and the line of the fault if one is given. */
export function generate({ scenarios, assemble }, seed, fault) {
  const random = randomFrom(seed);
  const names = Object.keys(scenarios);
  const count = random.int(4, 7);
  const chosen = Array.from({ length: count }, () => random.pick(...names));
  // Consecutive seeds cover every scenario, and the fault's scenario takes the same place.
  const place = random.int(0, count - 1);
  chosen[place] = fault?.scenario ?? names[seed % names.length];

  const parts = chosen.map((name, index) => {
    const site = (kind, form, faulty, correct = "") =>
      index === place && kind === fault?.kind && form === fault.form ? `${faulty} ${MARK}` : correct;
    return scenarios[name]({ ...random, site }).replaceAll("@", `_${index}`);
  });
  const source = assemble(parts, random);
  const line = source.split("\n").findIndex((text) => text.includes(MARK)) + 1;
  return { source, line, frames: random.int(4, 8) };
}

/** A seed whose correct program is the one that `fault` is planted in. */
export function seedFor({ scenarios }, fault, round) {
  const names = Object.keys(scenarios);
  return round * names.length + names.indexOf(fault.scenario);
}
