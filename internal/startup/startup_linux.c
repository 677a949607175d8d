//go:build cgo

#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(__GLIBC__) && defined(__LP64__)

// What Go's runtime maps to start and to run a small fit, in bytes: in all, and writable.
static const double goReserves = 1.36e9, goWrites = 80e6;

// The stack that glibc itself gives a thread under ulimit -s unlimited.
static const size_t threadStack = 2 << 20;

static cpu_set_t cores;
static int narrowed;

// require ends the process if the limit leaves no room for Go, whose runtime would dump its stacks.
// It returns whether there is a limit.
static int require(int resource, char flag, double pages, double more) {
	struct rlimit limit;
	if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return 0;
	double need = pages * getpagesize() + more;
	if (limit.rlim_cur < need) {
		dprintf(STDERR_FILENO, "kindred: it needs %.3g GB of address space to start, and the limit here is %.3g GB (ulimit -%c)\n",
			need / 1e9, limit.rlim_cur / 1e9, flag);
		_exit(1);
	}
	return 1;
}

// As it is loaded, OpenBLAS starts a thread for each core that it sees. Each maps a buffer of
// 128 MiB, retrying for ever, and then spins. The command uses none of them, so OpenBLAS is shown
// one core. The environment cannot be changed this early.
static void beforeLibraries(void) {
	cpu_set_t one;
	int core = sched_getcpu();
	if (core < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
	CPU_ZERO(&one);
	CPU_SET(core, &one);
	narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((used, section(".preinit_array"))) static void (*preinit)(void) = beforeLibraries;

__attribute__((constructor)) static void afterLibraries(void) {
	if (narrowed) sched_setaffinity(0, sizeof cores, &cores);

	double all = 0, data = 0; // in pages
	FILE *statm = fopen("/proc/self/statm", "r");
	if (statm) {
		if (fscanf(statm, "%lf %*f %*f %*f %*f %lf", &all, &data) != 2) all = data = 0;
		fclose(statm);
	}
	if (require(RLIMIT_AS, 'v', all, goReserves) + require(RLIMIT_DATA, 'd', data, goWrites) == 0) return;

	// Each thread would otherwise reserve an arena of 64 MiB, and a stack as large as ulimit -s.
	mallopt(M_ARENA_MAX, 1);
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, threadStack);
	pthread_setattr_default_np(&attributes);
	pthread_attr_destroy(&attributes);
}

#endif
