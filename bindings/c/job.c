//go:build cgo && unix

// Jobs: each has a thread, which is the only one that enters Go for it.
#include "job.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

typedef struct block {
	struct block *next;
	max_align_t data[];
} block;

struct kindred_job {
	const char *operation;
	const kindred_value *request;
	kindred_runner run;
	pid_t process; // in any other, the thread is gone and the lock may be held for ever
	pthread_t thread;
	int has_thread;

	pthread_mutex_t lock;
	pthread_cond_t ended;
	atomic_int status, cancelled;
	_Atomic double progress;

	kindred_value result;
	block *blocks;
};

#define FAILURE(name, text) \
	static const char *const name##_text = text; \
	static const kindred_value name##_error = {"error", KINDRED_STRINGS, 1, 1, &name##_text}; \
	static const kindred_value name = {NULL, KINDRED_LIST, 0, 1, &name##_error}

FAILURE(forked,
	"kindred cannot run in this process, which was forked from one that had already used it; start workers afresh "
	"instead (in Python, with multiprocessing's \"spawn\"; in R, with parallel::makePSOCKcluster)");
FAILURE(threadless, "kindred could not start a thread");

static void *work(void *argument) {
	kindred_job *job = argument;
	int status = job->run(job, (char *)job->operation, (kindred_value *)job->request, &job->result);
	pthread_mutex_lock(&job->lock);
	job->status = status;
	pthread_cond_broadcast(&job->ended);
	pthread_mutex_unlock(&job->lock);
	return NULL;
}

kindred_job *kindred_start(const char *operation, const kindred_value *request) {
	kindred_job *job = calloc(1, sizeof *job);
	if (!job) return NULL;
	job->operation = operation;
	job->request = request;
	job->process = getpid();
	job->run = kindred_find_runner();
	pthread_mutex_init(&job->lock, NULL);
	pthread_cond_init(&job->ended, NULL);
	if (job->run) { // the thread inherits a mask that leaves the host's signals to the host's threads
		sigset_t all, before;
		sigfillset(&all);
		pthread_sigmask(SIG_SETMASK, &all, &before);
		job->has_thread = pthread_create(&job->thread, NULL, work, job) == 0;
		pthread_sigmask(SIG_SETMASK, &before, NULL);
	}
	if (!job->has_thread) {
		job->result = job->run ? threadless : forked;
		job->status = KINDRED_BROKEN;
	}
	return job;
}

static int is_orphan(kindred_job *job) { return job->process != getpid(); }

int kindred_wait(kindred_job *job, int milliseconds) {
	if (is_orphan(job)) return KINDRED_BROKEN;
	struct timespec until;
	clock_gettime(CLOCK_REALTIME, &until);
	int64_t nanoseconds = until.tv_nsec + (int64_t)milliseconds * 1000000;
	until.tv_sec += nanoseconds / 1000000000;
	until.tv_nsec = nanoseconds % 1000000000;

	pthread_mutex_lock(&job->lock);
	while (job->status == KINDRED_RUNNING && pthread_cond_timedwait(&job->ended, &job->lock, &until) == 0) {}
	pthread_mutex_unlock(&job->lock);
	return job->status;
}

double kindred_progress(kindred_job *job) { return job->progress; }
void kindred_set_progress(kindred_job *job, double fraction) { job->progress = fraction; }
void kindred_cancel(kindred_job *job) { job->cancelled = 1; }
int kindred_is_cancelled(kindred_job *job) { return job->cancelled; }

const kindred_value *kindred_result(kindred_job *job) {
	if (is_orphan(job)) return &forked;
	return job->status == KINDRED_RUNNING ? NULL : &job->result;
}

void *kindred_allocate(kindred_job *job, size_t bytes) {
	block *b = calloc(1, sizeof *b + bytes);
	if (!b) return NULL;
	b->next = job->blocks;
	job->blocks = b;
	return b->data;
}

void kindred_free(kindred_job *job) {
	if (!job || is_orphan(job)) return;
	kindred_cancel(job);
	if (job->has_thread) pthread_join(job->thread, NULL);
	for (block *b = job->blocks, *next; b; b = next) {
		next = b->next;
		free(b);
	}
	pthread_cond_destroy(&job->ended);
	pthread_mutex_destroy(&job->lock);
	free(job);
}
