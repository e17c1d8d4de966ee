#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int *p = malloc(8);
    if (p[1]) puts("set"); /* BUG: uninitialised-value */
}
