import type { SYSERR } from "./constants.ts";

/** An address in the identity-mapped part of memory, where virtual and physical are the same. */
export type Address = number;
export type Pid = number;
export type SemaphoreId = number;
export type PoolId = number;
export type PortId = number;
export type QueueId = number;
export type Syserr = typeof SYSERR;
/** OK or SYSERR. */
export type Status = number;

/**
 * A call that may give up the CPU. Its caller runs it with `yield*`, so each `yield*` in the kernel
 * marks a place where other processes may run. Nothing else can interrupt kernel code.
 */
export type Blocking<Result> = Generator<void, Result, void>;
