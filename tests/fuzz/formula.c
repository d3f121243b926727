/* The formula parser. What it takes must be whole postfix code over good symbols. */
#include "core/base/formula.h"
#include "tests/fuzz/fuzz.h"

static uint32_t check_name(struct namer *namer, const char *name, size_t length)
{
    (void)namer;
    insist(!symbol_fault(name, length));
    return length;
}

static void parse(void *argument)
{
    struct trial *trial = argument;
    numbers code = {0};
    formula_parse(trial->pool, trial->text, trial->size, 20, &(struct namer){check_name}, &code);
    size_t operands = 0;
    for (size_t i = 0; i < code.size; i++) {
        if (formula_is_number(code.at[i]))
            continue;
        size_t takes = formula_operands(set_of(&code), i);
        insist(code.at[i] <= FORMULA_EXACTLY && operands >= takes);
        operands += 1 - takes;
    }
    insist(operands == 1);
}

static void try_formula(void *trial)
{
    if (!fuzz_accepts(trial, parse, trial))
        fuzz_check_place(trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(try_formula, bytes, size);
    return 0;
}
