/* The few functions of libcurl that libatms uses. They are looked up at run time, so a program that
 * speaks only over sockets needs nothing but libc, and does not wait for thirty libraries to load.
 */
#ifndef CLIENTS_C_LIBCURL_H
#define CLIENTS_C_LIBCURL_H

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>

// clang-format off
#define LIBCURL_FUNCTIONS(X) \
    X(global_init) X(slist_append) X(slist_free_all) X(easy_init) X(easy_setopt) X(easy_perform) \
    X(easy_getinfo) X(easy_strerror) X(easy_escape) X(free) X(easy_cleanup) X(multi_init) \
    X(multi_setopt) X(multi_add_handle) X(multi_remove_handle) X(multi_socket_action) \
    X(multi_info_read) X(multi_cleanup)
// clang-format on

struct libcurl {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a member's name */
#define X(name) __typeof__(curl_##name) *name;
    LIBCURL_FUNCTIONS(X)
#undef X
};

/* Loads it once for the process. NULL, with `*why`, if it cannot be had. */
const struct libcurl *atms__libcurl(const char **why);

#endif
