#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    char *s = malloc(strlen("hello"));
    strcpy(s, "hello"); /* BUG: heap-overflow */
}
