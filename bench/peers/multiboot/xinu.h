/* xinu.h - as much of Xinu's interface as the workloads use, for running them on QEMU's bare PC */
typedef unsigned char byte;
typedef unsigned uint32;
typedef int int32, process, pid32, sid32, bpid32;

#define NULL ((void *)0)
#define OK 1
#define SYSERR (-1)

char *getmem(uint32 nbytes);
int32 freemem(char *block, uint32 nbytes);

bpid32 mkbufpool(int32 size, int32 count);
char *getbuf(bpid32 pool);
int32 freebuf(char *buffer);

pid32 create(void *function, uint32 stackbytes, int32 priority, char *name, uint32 nargs, ...);
int32 resume(pid32 pid);

sid32 semcreate(int32 count);
int32 wait(sid32 semaphore);
int32 signal(sid32 semaphore);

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
