#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *s = "text";
    s[0] = 0; /* BUG: invalid-address */
}
