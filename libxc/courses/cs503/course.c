/* course.c - what CS 503 adds to the library */
#include <xinu.h>
#include "../../stubs.h"

int32		currpolicy;
uint32		myglobalclock;
frame_md_t	frame_md;

/* They bring up the network, and the page server behind it. Our backing stores need neither. */
REPLACEABLE void netstart(void) {}
REPLACEABLE int32 psinit(void) { return OK; }
