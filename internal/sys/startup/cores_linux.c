//go:build cgo

// As it is loaded, OpenBLAS starts a thread for each core that it sees. Each maps a buffer of
// 128 MiB, retrying for ever, and then spins. The command uses none of them, so the libraries
// are shown one core while they are loaded. The environment cannot be changed that early.

#define _GNU_SOURCE
#include <sched.h>

static cpu_set_t cores;
static int narrowed;

static void narrow(void) {
	cpu_set_t one;
	int core = sched_getcpu();
	if (core < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
	CPU_ZERO(&one);
	CPU_SET(core, &one);
	narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((used, section(".preinit_array"))) static void (*beforeLibraries)(void) = narrow;

__attribute__((constructor)) static void afterLibraries(void) {
	if (narrowed) sched_setaffinity(0, sizeof cores, &cores);
}
