#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int x, *p = &x;
    free(p); /* BUG: invalid-free */
}
