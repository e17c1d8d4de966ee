// The generated files through which a POSIX program reaches the kernel: its calls and its memory layout.
import { TEXT_START } from "../../../kernel/include/abi.ts";
import {
  FIRST_POSIX_CALL,
  KINTAB_BYTES,
  POSIX_CALL_NAMES,
  POSIX_SYMBOLS,
} from "../../../kernel/unix/posix/abi.ts";
import { stub } from "../kernel-interface.ts";

/** Assembly for the calls, which are weak like the rest of the library, and for the address that ends every backtrace. */
export function posixStubs(): string {
  const stubs = POSIX_CALL_NAMES.map((name, index) => stub(`__sys_${name}`, FIRST_POSIX_CALL + index));
  return `\t.text\n\t.cfi_sections .debug_frame\n${stubs.join("")}${CALL_MAIN}`;
}

/** main returns to `__posix_userret`, so that it is the outermost frame that a finding or gdb shows. */
const CALL_MAIN = `
	.globl	__posix_start, __posix_userret
	.type	__posix_start, @function
__posix_start:
	.cfi_startproc
	.cfi_undefined eip
	addl	$4, %esp
	call	__posix_prepare
	call	main
__posix_userret:
	movl	%eax, (%esp)
	call	exit
	.cfi_endproc
	.size	__posix_start, . - __posix_start
`;

/** The code lies where a Xinu program's does. The variables lie at `privateStart`, where fork copies them. */
export function posixLinkerScript(privateStart: number): string {
  const { data, dataImage, kintab } = POSIX_SYMBOLS;
  return `
ENTRY(__posix_start)
PHDRS { code PT_LOAD FLAGS(5); variables PT_LOAD FLAGS(6); }
SECTIONS {
  .text ${TEXT_START} : {
    *(.text .text.*)
    *(.rodata .rodata.*)
    . = ALIGN(4);
    __posix_init = .; KEEP(*(SORT(.init_array.*) .init_array .ctors)) __posix_einit = .;
    __posix_fini = .; KEEP(*(SORT(.fini_array.*) .fini_array .dtors)) __posix_efini = .;
    __xinu_etext = .;
  } :code
  .data ${privateStart} : {
    ${data} = .;
    *(.data .data.*)
    . = ALIGN(4);
    __posix_edata = .;
  } :variables
  .bss : {
    *(.bss .bss.*)
    *(COMMON)
    __posix_end = .;
    . = ALIGN(4096);
    ${POSIX_SYMBOLS.break} = .;
  } :variables
  /DISCARD/ : { *(.note .note.*) *(.eh_frame) *(.comment) }
}
${dataImage} = ABSOLUTE(__xinu_etext);
${kintab} = ALIGN(${dataImage} + SIZEOF(.data), 4096);
__xinu_end = ALIGN(${kintab} + ${KINTAB_BYTES}, 4096) + 4096;
PROVIDE(etext = __xinu_etext);
PROVIDE(edata = __posix_edata);
PROVIDE(end = __posix_end);
`;
}
