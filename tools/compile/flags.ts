import { join, sep } from "node:path";
import { PATCH_BYTES } from "../../kernel/include/abi.ts";
import { LIBXC_DEBUG_PREFIX, LIBXC_DIRECTORY } from "../base/libxc-directory.ts";

export interface Compiler {
  path: string;
  /** What it really is, whatever it is called: macOS's gcc is clang. */
  family: "gcc" | "clang";
  majorVersion: number;
}

/** Any clang can make code for any machine. This names the calling convention that real Xinu is built with. */
const CLANG_TARGET = "--target=i386-unknown-linux-gnu";

/** Bare i386 code, without the hardening that distributions turn on and that needs an operating system. */
const BARE_MACHINE = [
  "-march=i586",
  "-ffreestanding",
  "-nostdinc",
  "-fno-builtin",
  "-fno-pic",
  "-fno-pie",
  "-fno-stack-protector",
  "-fno-asynchronous-unwind-tables",
];

/** Every call leaves a frame on the EBP chain, at any -O level. */
const WHOLE_BACKTRACES = [
  "-g",
  "-fno-omit-frame-pointer",
  "-mno-omit-leaf-frame-pointer",
  "-fno-optimize-sibling-calls",
];

/** Kernel code casts freely, reads address 0, and was written for gcc 4.8. */
const LOOSE_C = [
  "-std=gnu99",
  "-fgnu89-inline",
  "-fcommon",
  "-fsigned-char",
  "-fno-strict-aliasing",
  "-fno-delete-null-pointer-checks",
  "-Wno-implicit-function-declaration",
  "-Wno-implicit-int",
];

/** gcc's own flags, each with the version that brought it. */
const GCC_SINCE: [version: number, ...flags: string[]][] = [
  [4, "-m32", "-fmax-errors=20"],
  // These keep a function in one piece, with its frame set up before anything else.
  [4, "-fno-shrink-wrap", "-fno-schedule-insns2", "-fno-reorder-blocks-and-partition"],
  // A load whose value is not used can still take a page fault, and paging tests rely on that.
  // The third flag keeps gdb's unwinding data in .debug_frame, where the first two would not leave it.
  [5, "-fnon-call-exceptions", "-fno-delete-dead-exceptions", "-fno-dwarf2-cfi-asm"],
  [5, "-Wno-int-conversion", "-Wno-incompatible-pointer-types", "-Wno-discarded-qualifiers"],
  [8, "-fcf-protection=none", "-fno-stack-clash-protection"],
  [14, "-fpermissive"],
];

const CLANG = [
  CLANG_TARGET,
  "-Qunused-arguments",
  "-fcf-protection=none",
  "-mllvm",
  "-enable-shrink-wrap=false",
  "-Wno-unknown-warning-option",
  "-Wno-int-conversion",
  "-Wno-incompatible-pointer-types",
  "-Wno-incompatible-function-pointer-types",
  "-Wno-pointer-sign",
  "-Wno-return-type",
  "-Wno-return-mismatch",
  "-Wno-deprecated-non-prototype",
  "-Wno-typedef-redefinition",
  "-Wno-invalid-source-encoding",
  "-Wno-parentheses",
  "-Wno-unused-value",
];

/** The flags for every file, the user's or ours. An -I that comes before them wins over libxc's headers. */
export function commonFlags(compiler: Compiler): string[] {
  const own =
    compiler.family === "clang"
      ? CLANG
      : GCC_SINCE.flatMap(([version, ...flags]) => (compiler.majorVersion >= version ? flags : []));
  return [
    "-c",
    "-pipe",
    ...own,
    ...BARE_MACHINE,
    ...WHOLE_BACKTRACES,
    ...LOOSE_C,
    `-I${join(LIBXC_DIRECTORY, "include")}`,
    `-fdebug-prefix-map=${LIBXC_DIRECTORY}${sep}=${LIBXC_DEBUG_PREFIX}`,
  ];
}

/** The library runs on stacks as small as 400 bytes, and a loop in memset must not become a call of memset. */
export function libraryFlags(compiler: Compiler): string[] {
  const own =
    compiler.family === "clang"
      ? ["-mstack-alignment=4"]
      : ["-mpreferred-stack-boundary=2", "-fno-tree-loop-distribute-patterns"];
  return [...commonFlags(compiler), "-O1", ...own];
}

/** What XINU_REPLACEABLE asks for one function, for all of them: spare bytes at the start, and calls that stay calls. */
export function replaceableFlags({ family }: Compiler): string[] {
  const own = family === "gcc" ? ["-fno-ipa-cp", "-fno-ipa-sra", "-fno-ipa-ra", "-fno-ipa-pure-const"] : [];
  return [`-fpatchable-function-entry=${PATCH_BYTES}`, "-fno-inline", ...own];
}

/** Has the debug information describe the struct of a table that is only declared, as gcc's always does. */
export function typeFlags({ family, majorVersion }: Compiler): string[] {
  return family === "clang" && majorVersion >= 12 ? ["-fno-eliminate-unused-debug-types"] : [];
}
