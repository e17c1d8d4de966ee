/** Why `Cpu.run` returned. */
export enum Exit {
  /** It did exactly as many steps as it was allowed. */
  Budget,
  /** `sti` or `popf` enabled interrupts while one was pending. */
  InterruptWindow,
  /** `int`: see `Cpu.vector`. EIP is after the instruction. */
  Trap,
  /** `hlt`. EIP is after the instruction. */
  Halt,
  /** Only on a PC: a jump to itself, which goes on until an interrupt. */
  Spin,
  /** The MMU has the details. EIP is at the instruction, which has changed nothing. */
  PageFault,
  /** See `Cpu.exception`. EIP is at the instruction, which has changed nothing. */
  Exception,
}

export interface CpuException {
  kind: "divide-error" | "unknown-opcode";
  /** The instruction, or as much of it as could be decoded. */
  bytes: number[];
}
