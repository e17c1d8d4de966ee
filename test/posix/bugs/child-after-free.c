#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *p = malloc(8);
    if (fork() == 0) { free(p); exit(0); }
    wait(NULL);
    p[0] = 1;
    if (fork() == 0) {
        free(p);
        p[0] = 2; /* BUG: use-after-free */
    }
}
