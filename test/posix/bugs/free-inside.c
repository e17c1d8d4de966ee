#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *p = malloc(40);
    free(p + 4); /* BUG: invalid-free */
}
