/* What the fuzz targets share. A target looks for more than crashes: it aborts when a result breaks
 * a promise, as when an export does not load back. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "core/base/base.h"

/* libFuzzer's entry points. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
int LLVMFuzzerInitialize(int *argc, char ***argv);

#define insist(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

struct trial {
    struct pool *pool;
    const char *text;
    size_t size;
    struct base *base, *other; /* both start empty */
};

/* Runs `work`, which must not unwind, on a struct trial, and checks that no memory is left. */
void fuzz_run(budget_work *work, const uint8_t *bytes, size_t size);

/* Runs a step that may refuse its input, and says whether it took it. A refusal must be in UTF-8.
 */
bool fuzz_accepts(struct trial *trial, budget_work *step, void *argument);

/* Insists that the last refusal has a line and a column that could lie in the text. */
void fuzz_check_place(const struct trial *trial);

/* The base as the `json` format has it. */
const char *fuzz_json(const struct trial *trial, const struct base *base);

#endif
