// Says by name what a POSIX program needs and xinu-mem does not have.
import { explainLinkFailure } from "../link-errors.ts";
import type { PosixBuild } from "./build.ts";
import { withoutLiterals } from "./reading.ts";

const UNWANTED: [names: RegExp, what: string][] = [
  [/^(exec[lv]p?e?|fexecve|system|posix_spawnp?)$/, "exec: it runs one program"],
  [/^(pipe2?|popen|pclose|mkfifo|socketpair)$/, "pipes: processes can share a MAP_SHARED region or a file"],
  [/^(pthread\w+|thrd_\w+|sem_\w+|clone)$/, "threads or their semaphores: use fork"],
  [
    /^(signal|sig(action|procmask|emptyset|fillset|addset|suspend|wait|altstack)|kill|killpg|raise|alarm|pause|setitimer)$/,
    "signals: none can be sent or caught",
  ],
];
const MISSING_HEADER = /error: '?([\w/.-]+\.h)'?(?:: No such file| file not found)/;
const UNKNOWN_NAME =
  /error: .*(undeclared|no member named|unknown type name|storage size of|incomplete type)/;
const SEE = "docs/posix.md lists what it has";

function unwanted(name: string): string | undefined {
  const what = UNWANTED.find(([names]) => names.test(name))?.[1];
  return what && `'${name}' is not supported, since xinu-mem has no ${what}`;
}

export function explainPosixFailure({ messages, origins }: PosixBuild, texts: Map<string, string>): string {
  if (origins) {
    if (/undefined (reference to `main'|symbol: main$)/m.test(messages)) return "the program has no main";
    return explainLinkFailure(messages, origins).replace(
      /'(\w+)' is not defined: .*/g,
      (_, name: string) =>
        unwanted(name) ?? `'${name}' is not defined by the program, nor by xinu-mem's C library; ${SEE}`,
    );
  }
  const header = MISSING_HEADER.exec(messages)?.[1];
  const note = header ? [`note: if <${header}> is a standard header, xinu-mem does not have it; ${SEE}`] : [];
  if (UNKNOWN_NAME.test(messages))
    note.push(`note: if that name comes from a standard header, xinu-mem does not have it; ${SEE}`);
  return [messages.trimEnd(), ...note, ...unwantedCalls(texts)].join("\n");
}

/** The compiler stops at a missing header or type, before the linker can name the calls. */
function unwantedCalls(texts: Map<string, string>): string[] {
  const lines = new Map<string, string>();
  for (const [file, text] of texts)
    for (const [index, line] of withoutLiterals(text).split("\n").entries())
      for (const [, name] of line.matchAll(/\b(\w+)\s*\(/g)) {
        const refusal = unwanted(name);
        if (refusal && !lines.has(name)) lines.set(name, `${file}:${index + 1}: ${refusal}`);
      }
  return [...lines.values()];
}
