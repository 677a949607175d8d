#include <stddef.h>

// spareFaults advises the kernel about memory that the Go runtime has just mapped with these arguments.
void spareFaults(void *address, size_t bytes, int protection, int flags);
