/* fcntl.h - open and its flags, which are in unix.h */
#ifndef XINU_MEM_FCNTL_H
#define XINU_MEM_FCNTL_H

#include <sys/stat.h>

#endif
