/* Loaded into rollett with LD_PRELOAD, to act like a file system with the fault that FAULT names. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static int has_fault(const char *name) {
    const char *fault = getenv("FAULT");
    return fault && !strcmp(fault, name);
}

static int fail(int code) {
    errno = code;
    return -1;
}

/* Kills the run before the change to a folder or a file's length that KILL_AT counts, from 1. */
static void count_step(void) {
    static int steps;
    const char *last = getenv("KILL_AT");
    if (last && ++steps == atoi(last)) raise(SIGKILL);
}

int unlink(const char *path) {
    int (*real)(const char *) = dlsym(RTLD_NEXT, "unlink");
    count_step();
    return real(path);
}

int ftruncate64(int file, off64_t length) {
    int (*real)(int, off64_t) = dlsym(RTLD_NEXT, "ftruncate64");
    count_step();
    return real(file, length);
}

/* Lustre, mounted without locks. */
int flock(int file, int operation) {
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    return has_fault("flock") ? fail(ENOSYS) : real(file, operation);
}

/* NFS, whose answer was lost: the file is renamed, and the repeated request finds none. */
int rename(const char *from, const char *to) {
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    count_step();
    int result = real(from, to);
    return has_fault("rename") ? fail(ENOENT) : result;
}

/* A share that cannot sync. */
int fsync(int file) {
    int (*real)(int) = dlsym(RTLD_NEXT, "fsync");
    return has_fault("sync") ? fail(ENOTSUP) : real(file);
}
