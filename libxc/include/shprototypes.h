/* shprototypes.h - the shell's commands, which are in shell.h */
#include "shell.h"
