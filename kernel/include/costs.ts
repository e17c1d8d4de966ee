// Kernel code is TypeScript, so its instructions cannot be counted. It is charged these steps instead.

export const SYSTEM_CALL_STEPS = 100;
export const CONTEXT_SWITCH_STEPS = 100;
export const PAGE_FAULT_STEPS = 1000;
/** For each character formatted or printed. */
export const CHARACTER_STEPS = 10;
/** For each call, load or store of a TypeScript process: it stands for the code between them. */
export const SCRIPT_STEPS = 200;
