/* wait.h - an old name for sys/wait.h */
#include <sys/wait.h>
