#include "clients/c/libcurl.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static struct libcurl functions;
static char fault[512];

static bool look_up(void *library, const char *name, void *function)
{
    void *found = dlsym(library, name);
    memcpy(function, &found, sizeof found);
    return found;
}

static void load(void)
{
    void *library = dlopen("libcurl.so.4", RTLD_NOW);
    if (!library)
        library = dlopen("libcurl-gnutls.so.4", RTLD_NOW);
    bool whole = library;
#define X(name) whole = whole && look_up(library, "curl_" #name, &functions.name);
    LIBCURL_FUNCTIONS(X)
#undef X
    if (!whole)
        snprintf(fault, sizeof fault, "HTTP needs libcurl, Debian's libcurl4 (%s)", dlerror());
    else if (functions.global_init(CURL_GLOBAL_DEFAULT))
        snprintf(fault, sizeof fault, "libcurl did not start");
}

const struct libcurl *atms__libcurl(const char **why)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    *why = fault;
    return *fault ? NULL : &functions;
}
