// The generated files through which C reaches the kernel: its calls, its variables and its memory layout.

import { MIB } from "../../kernel/core/config.ts";
import {
  FIRST_OPTIONAL_CALL,
  KERNEL_VARIABLES,
  OPTIONAL_CALL_NAMES,
  OPTIONAL_VARIABLES,
  REPLACEABLE_CALLS,
  SYSTEM_CALL_NAMES,
  SYSTEM_CALL_VECTOR,
  stubLabel,
  TEXT_START,
  UPCALL_RETURN,
  UPCALL_VECTOR,
} from "../../kernel/include/abi.ts";

/** The symbols that mark the parts of a program, by the flags of the section they lie in. */
const MARKS = {
  '"ax", @progbits': ["text", "etext"],
  '"aw", @progbits': ["data", "edata"],
  '"aw", @nobits': ["bss", "ebss", "end"],
};

/** The most bytes in a program. A machine with less room than it needs says so as it loads it. */
export const PROGRAM_LIMIT = 256 * MIB;

/** What the linker script says when one of its assertions fails. */
export const NO_MAIN = "xinu-mem-no-main";
export const TOO_LARGE = "xinu-mem-too-large";

/** Assembly for the system calls. A stub pushes nothing, so the kernel finds the arguments above ESP. */
export function systemCallStubs(): string {
  const stubs = SYSTEM_CALL_NAMES.map(
    (name, number) => (name === "userret" ? END_OF_STACK : "") + stub(name, number),
  );
  const upcallReturn = `
	.globl	${UPCALL_RETURN}
	.type	${UPCALL_RETURN}, @function
${UPCALL_RETURN}:
	int	$${UPCALL_VECTOR}
	.size	${UPCALL_RETURN}, . - ${UPCALL_RETURN}
`;
  return `\t.text\n\t.cfi_sections .debug_frame\n${stubs.join("")}\tnop\n${upcallReturn}`;
}

/** Assembly for the optional calls and variables. All are weak, so a program's own use of a name wins. */
export function optionalInterface(): string {
  const stubs = OPTIONAL_CALL_NAMES.map((name, index) => stub(name, FIRST_OPTIONAL_CALL + index));
  const variables = Object.entries(OPTIONAL_VARIABLES).map(
    ([name, { address }]) => `\t.weak\t${name}\n\t.set\t${name}, ${address}\n`,
  );
  return `\t.text\n${stubs.join("")}\tnop\n${variables.join("")}`;
}

export function stub(name: string, number: number): string {
  return `
	.weak	${name}
	.type	${name}, @function
${secondLabel(name)}${name}:
	movl	$${number}, %eax
	int	$${SYSTEM_CALL_VECTOR}
	ret
	.size	${name}, . - ${name}
`;
}

/** gdb looks a caller up by the byte before its return address. This tells it that the stack ends at userret. */
const END_OF_STACK = `
	.type	process_start, @function
process_start:
	.cfi_startproc
	.cfi_undefined eip
	nop
	.cfi_endproc
	.size	process_start, . - process_start
`;

function secondLabel(name: string): string {
  const labels = REPLACEABLE_CALLS.filter((call) => call === name).map(stubLabel);
  return labels.map((label) => `\t.globl\t${label}\n${label}:\n`).join("");
}

/**
 * Assembly for `text`, `end` and the like: weak labels in empty sections, which the linker script places. A program's
 * own `int end;` wins over these, whereas lld would let a symbol of the script's take its place.
 */
export function programMarks(): string {
  return Object.entries(MARKS)
    .flatMap(([flags, names]) =>
      names.map((name) => `\t.section .xinu.${name}, ${flags}\n\t.weak ${name}\n${name}:\n`),
    )
    .join("");
}

/** C definitions of the kernel's variables, each in a section of its own for the linker script to place. */
export function kernelVariableDefinitions(): string {
  return KERNEL_VARIABLES.map(
    ({ name, declaration }) => `${declaration} __attribute__((section("${sectionOf(name)}")));\n`,
  ).join("");
}

function sectionOf(variable: string): string {
  return `.bss.xinu.${variable}`;
}

/** Lays a program out as Xinu does. The kernel's variables are in no segment, so loading leaves them alone. */
export function linkerScript(): string {
  const base = KERNEL_VARIABLES[0].address;
  // Only a relative move means the same to GNU ld and to lld.
  const placements = KERNEL_VARIABLES.map(({ name, address }, index) => {
    const previous = KERNEL_VARIABLES[index - 1] ?? { address, size: 0 };
    return `. += ${address - previous.address - previous.size}; *(${sectionOf(name)})`;
  });
  return `
ENTRY(main)
PHDRS { code PT_LOAD FLAGS(5); variables PT_LOAD FLAGS(6); }
SECTIONS {
  .kernel ${base} (NOLOAD) : SUBALIGN(1) {
    ${placements.join("\n    ")}
  } :NONE
  .text ${TEXT_START} : {
    *(.xinu.text)
    *(.text .text.*)
    *(.rodata .rodata.*)
    *(.xinu.etext)
    __xinu_etext = .;
  } :code
  .data ALIGN(4096) : {
    *(.xinu.data)
    *(.data .data.*)
    *(.xinu.edata)
  } :variables
  .bss ALIGN(4096) : {
    *(.xinu.bss)
    *(.bss .bss.*)
    *(COMMON)
    *(.xinu.ebss)
    /* A spare page, so that an access just before the heap cannot be taken for one to a variable. */
    . = ALIGN(4096) + 4096;
    *(.xinu.end)
    __xinu_end = .;
  } :variables
  /DISCARD/ : { *(.note .note.*) *(.eh_frame) *(.comment) *(__patchable_function_entries) }
}
ASSERT(DEFINED(main), "${NO_MAIN}")
ASSERT(SIZEOF(.text) + SIZEOF(.data) + SIZEOF(.bss) <= ${PROGRAM_LIMIT}, "${TOO_LARGE}")
`;
}
