#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *p = malloc(1 << 20);
    free(p);
    p[0] = 1; /* BUG: use-after-free */
}
