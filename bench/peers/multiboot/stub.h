/* stub.h - what the files of the stub share, and the workloads do not see */
#include <xinu.h>

/* machine.c */
uint32 disable(void);
void restore(uint32 flags);
void putbyte(char c);
void poweroff(void);
void switchstacks(uint32 **save, uint32 *load);

/* memory.c */
void meminit(char *start, uint32 nbytes);

/* process.c */
struct process;
void ready(struct process *process);
void block(struct process **queue);
struct process *dequeue(struct process **queue);
