//go:build cgo && unix

// Go's runtime as a guest: it starts without disturbing the host, and starts again after a fork.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "_cgo_export.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static kindred_runner runner = kindredRun; // NULL once the process has forked
static struct rlimit open_files;

static void forget_runner(void) {
	runner = NULL;
	pthread_mutex_init(&lock, NULL);
}

void kindred_restore_limits(void) {
	if (open_files.rlim_cur > 0) setrlimit(RLIMIT_NOFILE, &open_files);
}

// Stands in for the functions that build.sh leaves out.
void kindred_unreachable(void) { abort(); }

#ifdef __linux__
#include <sys/mman.h>
#include <sys/sendfile.h>

static sigset_t host_mask;
static struct sigaction host_sigpipe;
static char path[PATH_MAX]; // of this library
static struct stat loaded;

// Runs before Go's own constructor, whose threads all inherit this mask. So they do not take the host's
// signals, whose handlers expect the main thread and a stack larger than a goroutine's.
__attribute__((constructor(101))) static void before_go(void) {
	sigset_t all;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &host_mask);
	sigaction(SIGPIPE, NULL, &host_sigpipe);
	getrlimit(RLIMIT_NOFILE, &open_files);
}

// Runs after it, since Go's object file is linked first. Go keeps its handlers for SIGURG and for
// faults, and passes on those that are not its own.
static void after_go(void) {
	sigaction(SIGPIPE, &host_sigpipe, NULL);
	pthread_sigmask(SIG_SETMASK, &host_mask, NULL);
	Dl_info self;
	if (dladdr(path, &self) && realpath(self.dli_fname, path)) stat(path, &loaded);
}

// Copies the library's file, unless another has replaced it, and returns whether that worked.
static int copy_library(int to) {
	int from = open(path, O_RDONLY | O_CLOEXEC);
	if (from < 0) return 0;
	struct stat now;
	off_t copied = 0;
	if (fstat(from, &now) == 0 && now.st_ino == loaded.st_ino && now.st_mtime == loaded.st_mtime)
		while (copied < now.st_size && sendfile(to, from, &copied, now.st_size - copied) > 0) {}
	close(from);
	return copied > 0 && copied == loaded.st_size;
}

// Loads a copy of the library, which has a runtime of its own. The loader would not load one file,
// or one path, a second time, so each copy's path has one more slash.
static kindred_runner load_copy(void) {
	static const char slashes[] = "////////////////////////////////";
	static int copies;
	int copy = copies + 1 < (int)sizeof slashes ? memfd_create("kindred", MFD_CLOEXEC) : -1;
	if (copy < 0) return NULL;
	void *library = NULL;
	if (copy_library(copy)) {
		char name[64];
		snprintf(name, sizeof name, "/proc/self/fd%.*s%d", copies + 1, slashes, copy);
		library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
	}
	close(copy);
	if (!library) return NULL;
	copies++;
	return (kindred_runner)dlsym(library, "kindredRun");
}
#else
static void after_go(void) {}
static kindred_runner load_copy(void) { return NULL; }
#endif

__attribute__((constructor)) static void on_load(void) {
	after_go();
	pthread_atfork(NULL, NULL, forget_runner);
}

kindred_runner kindred_find_runner(void) {
	pthread_mutex_lock(&lock);
	if (!runner) runner = load_copy();
	kindred_runner found = runner;
	pthread_mutex_unlock(&lock);
	return found;
}
