/* Selects the system interfaces that the runtime uses. It must precede every system header. */
#ifndef CP_PLATFORM_H
#define CP_PLATFORM_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#endif
