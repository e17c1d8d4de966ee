/* course.c - what ECE 565 adds to the library */
#include <xinu.h>
#include "../../stubs.h"

unsigned debug_swapping;
