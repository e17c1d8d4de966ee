#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int *p = malloc(40000);
    if (p[5000]) puts("set"); /* BUG: uninitialised-value */
}
