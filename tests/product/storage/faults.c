/* Loaded into rollett with LD_PRELOAD, to act like a file system with the fault that FAULT names. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int has_fault(const char *name) {
    const char *fault = getenv("FAULT");
    return fault && !strcmp(fault, name);
}

static int fail(int code) {
    errno = code;
    return -1;
}

/* Lustre, mounted without locks. */
int flock(int file, int operation) {
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    return has_fault("flock") ? fail(ENOSYS) : real(file, operation);
}

/* NFS, whose answer was lost: the file is renamed, and the repeated request finds none. */
int rename(const char *from, const char *to) {
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    int result = real(from, to);
    return has_fault("rename") ? fail(ENOENT) : result;
}

/* A share that cannot sync. */
int fsync(int file) {
    int (*real)(int) = dlsym(RTLD_NEXT, "fsync");
    return has_fault("sync") ? fail(ENOTSUP) : real(file);
}
