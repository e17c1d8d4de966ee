/* xinu.h - the small kernel's calls and tables. Their names and layouts are Xinu's, since the tools go by those. */
#pragma once

typedef unsigned char byte, bool8;
typedef unsigned short uint16;
typedef short int16, pri16, qid16;
typedef unsigned uint32, umsg32;
typedef int int32, process, pid32, sid32, bpid32;

#define NULL ((void *)0)
enum { OK = 1, SYSERR = -1, CONSOLE = 0, NULLPROC = 0 };
enum { NPROC = 16, NSEM = 24, NBPOOLS = 20, PNMLEN = 16 };

/* memory.c */
struct memblk { struct memblk *mnext; uint32 mlength; };
extern struct memblk memlist;
extern char *minheap, *maxheap;
char *getmem(uint32 nbytes);
int32 freemem(char *block, uint32 nbytes);
char *getstk(uint32 nbytes);
int32 freestk(char *top, uint32 nbytes);

/* pools.c */
struct bpentry { struct bpentry *bpnext; sid32 bpsem; uint32 bpsize; };
extern struct bpentry buftab[NBPOOLS];
extern bpid32 nbpools;
bpid32 mkbufpool(int32 size, int32 count);
char *getbuf(bpid32 pool);
int32 freebuf(char *buffer);

/* process.c */
enum { PR_FREE, PR_CURR, PR_READY, PR_RECV, PR_SLEEP, PR_SUSP, PR_WAIT };
struct procent {
	uint16 prstate;
	pri16 prprio;
	char *prstkptr, *prstkbase;
	uint32 prstklen;
	char prname[PNMLEN];
	sid32 prsem;
	pid32 prparent;
	umsg32 prmsg;
	bool8 prhasmsg;
	int16 prdesc[5];
#ifdef PAGING
	uint32 *prpdir;
#endif
};
extern struct procent proctab[NPROC];
extern pid32 currpid;
extern int32 prcount;
pid32 create(void *function, uint32 stackbytes, int32 priority, char *name, uint32 nargs, ...);
int32 resume(pid32 pid);
int32 kill(pid32 pid);

/* waiting.c */
struct sentry { byte sstate; int32 scount; qid16 squeue; };
extern struct sentry semtab[NSEM];
sid32 semcreate(int32 count);
int32 wait(sid32 semaphore);
int32 signal(sid32 semaphore);
int32 send(pid32 pid, umsg32 message);
umsg32 receive(void);

/* clock.c */
extern volatile uint32 milliseconds;
int32 sleep(int32 seconds);
int32 sleepms(int32 delay);

/* console.c */
int32 getc(int32 device);

/* traps.c and machine.S */
void panic(char *message);
void halt(void);
void poweroff(void);
uint32 disable(void);
void restore(uint32 flags);

/* The library, which is that of the benchmark's stub. Its formats are %d, %u, %x and %s. */
void kprintf(const char *format, ...);
void sprintf(char *buffer, const char *format, ...);
void *memcpy(void *to, const void *from, int count);
void *memset(void *block, int value, int count);
int strlen(const char *string);
int strnlen(const char *string, uint32 limit);
char *strncpy(char *to, const char *from, int count);
char *strncat(char *to, const char *from, int count);
int strncmp(const char *left, const char *right, int count);
char *strchr(const char *string, int c);
char *strstr(const char *string, const char *part);
