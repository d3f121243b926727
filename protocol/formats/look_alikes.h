/* Names that differ in their bytes and not to the eye. They are distinct symbols, and that is
 * seldom what anyone meant. This is the one file that uses utf8proc. */
#ifndef PROTOCOL_FORMATS_LOOK_ALIKES_H
#define PROTOCOL_FORMATS_LOOK_ALIKES_H

#include "protocol/formats/loader.h"

/* Whether the name is printable ASCII, and so its own skeleton. */
bool is_own_skeleton(const char *name);

/* What the name looks like, terminated, in place of all that `room` held: its accents decomposed,
 * what is invisible left out, and ligatures, wide forms, dashes, spaces, and the Greek and Cyrillic
 * twins of Latin letters made plain. Names that look alike have the same skeleton. */
const char *skeleton_of(const char *name, struct writer *room);

/* Warns of each symbol that the load has brought in and that looks like another. */
void warn_of_look_alikes(struct loader *loader);

#endif
