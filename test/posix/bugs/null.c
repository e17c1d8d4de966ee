#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    int *p = NULL;
    *p = 1; /* BUG: invalid-address */
}
