#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int *p = malloc(4), *q;
    free(p);
    q = malloc(4);
    *p = 1; /* BUG: use-after-free */
}
