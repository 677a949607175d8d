//go:build cgo

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

// The stack that glibc itself gives a thread on x86-64 under ulimit -s unlimited.
static const size_t threadStack = 2 << 20;

static rlim_t limitOf(int resource) {
	struct rlimit limit;
	return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

#ifdef __GLIBC__
// Each thread would otherwise reserve an arena of 64 MiB, and a stack as large as ulimit -s.
__attribute__((constructor)) static void reserveLess(void) {
	if (limitOf(RLIMIT_AS) == RLIM_INFINITY && limitOf(RLIMIT_DATA) == RLIM_INFINITY) return;
	mallopt(M_ARENA_MAX, 1);
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, threadStack);
	pthread_setattr_default_np(&attributes);
	pthread_attr_destroy(&attributes);
}
#endif

static void refuseAbove(int resource, char flag, double need) {
	static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER;
	if (need <= limitOf(resource)) return;
	pthread_mutex_lock(&first);
	fprintf(stderr, "kindred: out of memory: at least %.4g GB of address space is needed, and the limit here is %.4g GB (ulimit -%c)\n",
		need / 1e9, limitOf(resource) / 1e9, flag);
	_exit(1);
}

// explain ends the process if it is a limit that has no room for so many more bytes. It allocates nothing.
static void explain(size_t bytes) {
	char text[256] = {0};
	unsigned long all = 0, data = 0; // in pages
	int before = errno, statm = open("/proc/self/statm", O_RDONLY);
	if (statm >= 0) {
		if (read(statm, text, sizeof text - 1) > 0) sscanf(text, "%lu %*u %*u %*u %*u %lu", &all, &data);
		close(statm);
	}
	refuseAbove(RLIMIT_AS, 'v', (double)all * getpagesize() + bytes);
	refuseAbove(RLIMIT_DATA, 'd', (double)data * getpagesize() + bytes);
	errno = before;
}

// useHugePages asks for them in the first 128 MB that the runtime commits of what it has reserved, which is how its heap grows.
// A larger heap is mostly large slices, which ask for their own. Worth 1.2× on the paper's sparse design, on a virtual machine.
static void useHugePages(void *address, size_t bytes) {
	static const size_t most = 128 << 20;
	static atomic_size_t committed;
	size_t before = atomic_fetch_add(&committed, bytes);
	if (before < most) madvise(address, MIN(bytes, most - before), MADV_HUGEPAGE);
}

// The linker sends the runtime's calls of mmap and pthread_create here.

__typeof__(mmap) __real_mmap;
__typeof__(pthread_create) __real_pthread_create;

void *__wrap_mmap(void *address, size_t bytes, int protection, int flags, int file, off_t offset) {
	void *mapped = __real_mmap(address, bytes, protection, flags, file, offset);
	if (mapped == MAP_FAILED && errno == ENOMEM) explain(bytes);
	if (mapped != MAP_FAILED && protection & PROT_WRITE && flags & MAP_ANONYMOUS && flags & MAP_FIXED) useHugePages(mapped, bytes);
	return mapped;
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
	int failure = __real_pthread_create(thread, attributes, run, argument);
	if (failure == EAGAIN) explain(threadStack + getpagesize()); // with its guard page
	return failure;
}
