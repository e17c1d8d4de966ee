#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int *p = malloc(8);
    printf("%d", p[1]); /* BUG: uninitialised-value */
}
