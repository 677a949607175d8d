// What the C and the Go halves of the library share.
#include <stddef.h>

#include "kindred.h"

// A runner does a job in Go, and returns its status.
typedef int (*kindred_runner)(kindred_job *job, char *operation, kindred_value *request, kindred_value *result);

// Returns the runner whose Go runtime is alive in this process, or NULL.
kindred_runner kindred_find_runner(void);

// Returns memory that lasts as long as the job, or NULL.
void *kindred_allocate(kindred_job *job, size_t bytes);

int kindred_is_cancelled(kindred_job *job);
void kindred_set_progress(kindred_job *job, double fraction);

// Undoes the Go runtime's raising of the limit on open files.
void kindred_restore_limits(void);
