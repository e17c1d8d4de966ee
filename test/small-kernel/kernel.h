/* kernel.h - what the kernel's files share, and a program does not need */
#include <xinu.h>

/* Leaves a call that began with `flags = disable()`. */
#define RETURN(result) do { __auto_type value = (result); restore(flags); return value; } while (0)

#define ROUNDED(nbytes) (((uint32)(nbytes) + 7) & ~7)
#define STACKMAGIC 0x0a0aaaa9

/* The bounds of the heap, from kernel.ld. */
extern char end[], ramend[];

/* queues.c. Each process has a row. After those, each queue has two: its head, and then its tail. */
struct qentry { int32 qkey; qid16 qnext, qprev; };
extern struct qentry queuetab[];
extern qid16 readylist, sleepq;
#define FIRST(queue) (queuetab[queue].qnext)
#define TAIL(queue) ((queue) + 1)
#define IS_PROCESS(row) ((row) < NPROC)
qid16 newqueue(void);
void linkbefore(int32 row, pid32 pid, int32 key);
pid32 unlink(pid32 pid);

/* process.c */
#define IS_LIVE(pid) ((uint32)(pid) < NPROC && proctab[pid].prstate != PR_FREE)
extern int32 slice;
void makeready(pid32 pid);
void resched(void);

/* clock.c */
void unsleep(pid32 pid);

/* traps.c */
enum { CLOCK_IRQ = 0, CONSOLE_IRQ = 4 };
void attach(int32 irq, void (*entry)(void));

/* machine.S */
void ctxsw(char **save, char **load);
byte inb(int32 port);
void outb(int32 port, byte value);
void clkdisp(void), ttydisp(void), exceptions(void);

/* What ../paging-kernel adds */
#ifdef PAGING
extern uint32 *kerneldir;
void paginit(void), pfdisp(void), loadcr3(uint32 *directory), freespace(pid32 pid);
#endif

void trapinit(void), meminit(void), seminit(void), clkinit(void), ttyinit(void);
