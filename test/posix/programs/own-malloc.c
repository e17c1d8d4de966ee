#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct block { size_t size; struct block *next; int free; };
static struct block *head;

void *getmem(size_t size) {
    for (struct block *b = head; b; b = b->next)
        if (b->free && b->size >= size) { b->free = 0; return b + 1; }
    struct block *b = sbrk(sizeof *b + size);
    *b = (struct block){size, head, 0};
    head = b;
    return b + 1;
}
void freemem(void *p) { ((struct block *)p - 1)->free = 1; }

int main(void) {
    printf("start\n");
    char *before = sbrk(0), *got = sbrk(10000);
    memset(got, 1, 10000);
    printf("%d %d\n", got == before, (int)((char *)sbrk(0) - before));
    printf("%d ", brk(before));
    printf("%d\n", sbrk(0) == before);
    char *a = getmem(5000), *b = getmem(16);
    strcpy(b, "kept");
    freemem(a);
    printf("%d %s\n", getmem(100) == a, b);
}
