// The build lowers the kernel's generators. What it makes must behave as the generators do.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lowerModule } from "../../scripts/coroutines/lower.ts";
import { Call, delegate, directOf, Paused } from "../../scripts/coroutines/runtime.ts";
import { ROOT } from "../support/command.ts";

/** Everything that `main` logs, with its pauses and its end, when JavaScript's `code` is run. */
function history(code) {
  const events = [];
  const log = (value) => {
    events.push(value);
    return events.length;
  };
  const start = new Function("log", "$Call", "$delegate", "$directOf", "$Paused", `${code}; return main(1);`);
  const thread = start(log, Call, delegate, directOf, Paused);
  log("made");
  try {
    let step = thread.next();
    for (; !step.done; step = thread.next()) log("paused");
    log(`returned ${step.value}`);
  } catch (error) {
    log(`threw ${error}`);
  }
  return [...events, thread.next()];
}

/** Compares the lowered functions with the generators, and returns the names of those that were lowered. */
function compare(generators) {
  const { code, lowered } = lowerModule(generators.replace(/^function\* .*?\)/gm, "$&: Blocking<number>"));
  expect(history(lowered.length > 0 ? code : generators), generators).toEqual(history(generators));
  return lowered;
}

// In a statement, @ stands for a new name and # for one of the functions that come later.
const { statements } = fc.letrec((tie) => {
  const value = fc.constantFrom("a", "b", "log(a + b)", "a * 3 % 7");
  const call = fc.constantFrom(
    "yield* #(b)",
    "yield* #(log(a))",
    "yield* (a % 2 ? # : #)(a)",
    "yield* box.call(#, b)",
  );
  const test = fc.oneof(
    fc.constantFrom("log(b) % 2", "a < b"),
    call.map((text) => `!((${text}) % 2)`),
  );
  const built = (make, ...parts) => fc.tuple(...parts).map((texts) => make(...texts));
  const inLoop = built(
    (first, leave, last) => `${first} if (log(a) % 3 === 0) ${leave}; ${last}`,
    tie("statements"),
    fc.constantFrom("break", "continue"),
    tie("statements"),
  );
  let serial = 0;
  const named = (text) => text.replaceAll("@", `v${serial++}`);
  const simple = fc.oneof(
    fc.constantFrom("yield;", "log(a++);", "b = log(b);", "if (log(a) % 29 === 0) throw a;"),
    built((text) => `${text};`, call),
    built((text) => `a = (${text}) + log(a);`, call),
    built((text) => `if (log(b) % 5 === 0) return ${text};`, fc.oneof(call, value)),
  );
  const compound = fc.oneof(
    built(
      (text, rest) => named(`const @ = ${text}; ${rest} log(@);`),
      fc.oneof(call, value),
      tie("statements"),
    ),
    built((rest) => named(`let @; log(@); @ = a; ${rest} log(@);`), tie("statements")),
    built(
      (text, yes, no) => `if (${text}) { ${yes} } else { ${no} }`,
      test,
      tie("statements"),
      tie("statements"),
    ),
    built((text, yes) => `if (${text}) ${yes}`, test, simple),
    built((body) => named(`for (let @ = log(0) % 2; log(@) && @ < 2; @++) { ${body} log(@); }`), inLoop),
    built((body) => named(`let @ = 2; while (@-- > 0) { ${body} }`), inLoop),
  );
  return {
    statement: fc.oneof({ maxDepth: 2 }, simple, compound),
    statements: fc.array(tie("statement"), { maxLength: 3 }).map((texts) => texts.join(" ")),
  };
});

test("random programs log, pause, return and throw as generators do", () => {
  // A closure keeps a function a generator, among those that are lowered.
  const closure = fc.constantFrom("", "", "[1].forEach((each) => log(each));");
  const property = fc.property(statements, statements, closure, closure, (outer, inner, first, second) => {
    const lowered = compare(`const box = { size: 2, call(callee, a) { return callee(a + this.size); } };
function* main(a, b = 2) { ${first} ${outer.replaceAll("#", "middle")} return a + b; }
function* middle(a, { b } = { b: 5 }) { ${second} ${inner.replaceAll("#", "leaf")} return b; }
function* leaf(a) { if (log(a) % 3) yield; return log(a); }`);
    expect(lowered).toEqual([...(first ? [] : ["main"]), ...(second ? [] : ["middle"]), "leaf"]);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([
  ["a closure", "let n = 0; const add = () => n++; yield; add(); log(n);"],
  [
    "a name that two blocks use",
    "if (a) { const n = 1; yield; log(n); } if (a) { const n = 2; yield; log(n); }",
  ],
  ["a yield within try", "try { yield; throw 1; } catch { log(2); }"],
  ["a yield within for-of", "for (const each of [1, 2]) { yield; log(each); }"],
  ["a yield in a loop's test", "while (yield* leaf()) log(1);"],
  ["a yield after an effect", "log(log(1) + (yield* leaf()));"],
  ["a yield that may not happen", "a = a || (yield* leaf());"],
  ["an assignment that reads first", "a += yield* leaf(); log(a);"],
  ["a yielded value", "yield log(1);"],
  ["a var", "if (a) { var n = 1; } yield; log(n);"],
  ["a class", "class Box {} yield; log(Box.name);"],
  ["a use of arguments", "yield; log(arguments.length);"],
  ["a use of this", "yield; log(this?.size);"],
  ["a name like those of the lowering", "const $value = 7; yield* leaf(); log($value);"],
  ["a name that a replacement would expand", "const n$$ = 7; yield; log(n$$);"],
])("a function with %s stays a generator", (_, body) => {
  expect(compare(`function* main(a) { ${body} }\nfunction* leaf() { yield; return 0; }`)).toEqual(["leaf"]);
});

test("a function with a closure among its parameters stays a generator", () => {
  expect(compare("function* main(a, get = _ => a) { yield; a++; log(get()); }")).toEqual([]);
});

test.each([
  ["a default that is used after the yield", "const { missing = a } = yield* leaf(0); log(missing);"],
  ["a key that is used after the yield", "const { [a]: letter } = yield* leaf('xy'); log(letter);"],
  ["a comma in an argument", "a = yield* leaf((log(5), 6)); log(a);"],
  ["a comma in the callee", "a = yield* (log(5), leaf)(6); log(a);"],
  ["a comma in the operand", "a = yield* (log(5), leaf(6)); log(a);"],
  ["spread arguments", "a = yield* leaf(...[2, 3]); log(a);"],
  ["a pattern at the start of a loop", "for ({ a } = { a: 0 }; a < 2; a++) yield;"],
  ["a call that is partly run", "const call = leaf(2); log(call.next().done); a = yield* call; log(a);"],
  ["a call that starts later", "const box = { n: 1 }, call = open(box); box.n = 2; a = yield* call; log(a);"],
])("a function with %s is lowered, and does the same", (_, body) => {
  const lowered = compare(`function* main(a) { ${body} }
function* leaf(a) { yield; return a; }
function* open({ n }, m = n + 1) { yield; return n + m; }`);
  expect(lowered).toEqual(["main", "leaf", "open"]);
});

test.each([
  ["programs/machine-code", "run"],
  ["calls/system-call", "resultOf"],
  ["memory/getbuf", "getbuf"],
  ["memory/freebuf", "freebuf"],
  ["process/semaphores", "wait signal"],
  ["process/resched", "resched ready"],
  ["process/clock", "clkhandler"],
  ["process/null-process", "nulluser"],
  ["process/interrupts", "takeInterrupts"],
  ["paging/pfhandler", "pfhandler resolve"],
  ["paging/getframe", "inTurn"],
  ["paging/pagein", "pagein awaitTransfer diskhandler"],
])("the busy functions of %s are lowered", (file, names) => {
  const { lowered } = lowerModule(readFileSync(join(ROOT, "kernel", `${file}.ts`), "utf8"));
  expect(lowered).toEqual(expect.arrayContaining(names.split(" ")));
});
