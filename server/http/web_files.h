/* The explorer's files, compiled into the daemon so that it has nothing to find at run time.
 * clients/web/embed.sh writes the table. */
#ifndef SERVER_HTTP_WEB_FILES_H
#define SERVER_HTTP_WEB_FILES_H

#include <stddef.h>

struct web_file {
    const char *path; /* as in a request, such as "/index.html" */
    const char *type; /* its Content-Type */
    const unsigned char *bytes;
    size_t size;
};

/* Ends with an entry whose path is NULL. */
extern const struct web_file web_files[];

#endif
