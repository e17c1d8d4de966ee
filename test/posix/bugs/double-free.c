#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *p = malloc(4);
    free(p);
    free(p); /* BUG: double-free */
}
