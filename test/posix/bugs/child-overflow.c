#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *p = malloc(8);
    if (fork() == 0)
        p[8] = 2; /* BUG: heap-overflow */
}
