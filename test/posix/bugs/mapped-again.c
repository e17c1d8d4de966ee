#include <stdlib.h>
#include <sys/mman.h>

int main(void) {
    free(malloc(1 << 20));
    char *p = mmap(NULL, 1 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    p[100] = 1; /* BUG: invalid-address */
}
