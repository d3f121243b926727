#include "core/base/formula.h"
#include "core/base/ledger.h"
#include "core/base/record.h"

enum { FULL_RECORD = 1 << 20, LONGEST_NUMBER = 10 };

struct recorder {
    struct pool *pool;
    const struct snapshot *from, *to;
    struct extent start;
    record_taker *take;
    void *argument;

    ARRAY(uint8_t) bytes;
    const char *informant; /* these two as the reader of this record will have them */
    uint64_t last_id;
    size_t informant_size;
};

static void put_number(struct recorder *recorder, uint64_t number)
{
    array_reserve(recorder->pool, &recorder->bytes, recorder->bytes.size + LONGEST_NUMBER);
    uint8_t *at = recorder->bytes.at + recorder->bytes.size;
    for (; number >= 0x80; number >>= 7)
        *at++ = 0x80 | number;
    *at++ = number;
    recorder->bytes.size = at - recorder->bytes.at;
}

static void put_text(struct recorder *recorder, const char *text)
{
    size_t size = strlen(text) + 1;
    array_append(recorder->pool, &recorder->bytes, text, size);
}

static void put_double(struct recorder *recorder, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    /* Reversed, round numbers end in their zero bytes, and so are short. */
    put_number(recorder, __builtin_bswap64(bits));
}

static void start_record(struct recorder *recorder)
{
    recorder->bytes.size = recorder->last_id = recorder->informant_size = 0;
    recorder->informant = NULL;
    put_number(recorder, recorder->to->revision);
}

static void pass_on_if_full(struct recorder *recorder)
{
    /* Each record repeats the informant, so a long one makes for longer records. */
    if (recorder->bytes.size < FULL_RECORD + 2 * recorder->informant_size)
        return;
    recorder->take(recorder->argument, recorder->bytes.at, recorder->bytes.size);
    start_record(recorder);
}

static void put_step(struct recorder *recorder, enum record_code code, uint64_t number)
{
    pass_on_if_full(recorder);
    put_number(recorder, code);
    put_number(recorder, number);
}

static void put_symbols(struct recorder *recorder)
{
    for (uint32_t i = recorder->start.symbols; i < recorder->to->extent.symbols; i++) {
        pass_on_if_full(recorder);
        put_number(recorder, RECORD_SYMBOL);
        put_text(recorder, snapshot_name(recorder->to, i));
    }
}

static void put_retractions(struct recorder *recorder)
{
    for (uint32_t i = recorder->start.retractions; i < recorder->to->extent.retractions; i++) {
        size_t slot = snapshot_retracted(recorder->to, i);
        if (slot < recorder->start.entries)
            put_step(recorder, RECORD_RETRACT, ledger_entry(recorder->to->ledger, slot)->id);
    }
}

static void put_informant(struct recorder *recorder, const char *informant)
{
    recorder->informant = informant;
    recorder->informant_size = informant ? strlen(informant) : 0;
    put_number(recorder, informant ? RECORD_INFORMANT : RECORD_NO_INFORMANT);
    if (informant)
        put_text(recorder, informant);
}

static enum record_code code_of(const struct statement *statement)
{
    static const enum record_code codes[] = {
        [STATEMENT_JUSTIFICATION] = RECORD_JUSTIFICATION,
        [STATEMENT_CLAUSE] = RECORD_CLAUSE,
        [STATEMENT_FORMULA] = RECORD_FORMULA,
        [STATEMENT_THRESHOLD] = RECORD_THRESHOLD,
        [STATEMENT_CHOICE] = RECORD_CHOICE,
    };
    for (size_t i = 0; statement->form == STATEMENT_FORMULA && i < statement->body.size; i++)
        if (formula_is_count(statement->body.at[i]))
            return RECORD_COUNTING_FORMULA;
    return codes[statement->form];
}

/* A count's two numbers stand before it in the code, and after it in a record. */
static void put_words(struct recorder *recorder, struct set words, uint32_t first_literal)
{
    put_number(recorder, words.size);
    for (size_t i = 0; i < words.size; i++) {
        if (!formula_is_number(words.at[i])) {
            uint32_t word = words.at[i];
            put_number(recorder,
                       formula_is_literal(word) ? word + first_literal : word - FORMULA_FALSE);
        }
        if (formula_is_count(words.at[i])) {
            put_number(recorder, formula_bound(words, i));
            put_number(recorder, formula_operands(words, i));
        }
    }
}

static void put_statement(struct recorder *recorder, const struct statement *statement)
{
    pass_on_if_full(recorder);
    if (statement->informant != recorder->informant)
        put_informant(recorder, statement->informant);
    enum record_code code = code_of(statement);
    put_number(recorder, code + statement->states_level * RECORD_WITH_LEVEL);
    put_number(recorder, statement->id - recorder->last_id);
    recorder->last_id = statement->id;
    if (statement->states_level)
        put_number(recorder, statement->level);
    put_number(recorder, (lit)(statement->head + 1));
    put_words(recorder, statement->body,
              code == RECORD_COUNTING_FORMULA ? RECORD_FIRST_LITERAL_WITH_COUNTS
                                              : RECORD_FIRST_LITERAL);
    if (statement->text)
        put_text(recorder, statement->text);
    if (code == RECORD_THRESHOLD)
        put_number(recorder, statement->at_least);
    if (code == RECORD_CHOICE) {
        put_text(recorder, statement->name ? statement->name : "");
        put_number(recorder, statement->priors != NULL);
        for (size_t i = 0; statement->priors && i < statement->body.size; i++)
            put_double(recorder, statement->priors[i]);
    }
}

static void put_ports(struct recorder *recorder, enum port_kind kind)
{
    struct ports ports = snapshot_ports(recorder->to, kind);
    size_t known = recorder->from ? snapshot_ports(recorder->from, kind).size : 0;
    if (known < ports.size)
        put_step(recorder, RECORD_INPUTS + kind, ports.size - known);
    for (size_t i = known; i < ports.size; i++)
        put_text(recorder, ports.at[i]);
}

/* An assumption that changed is unassumed first, since assuming cannot take a probability away. */
static void put_version(struct recorder *recorder, uint32_t slot)
{
    const struct version *version = ledger_version(recorder->to->ledger, slot);
    lit literal = version->assumption.literal;
    if (version->previous < recorder->start.versions) {
        const struct version *old =
            ledger_last_to_live(recorder->to->ledger, version->previous, NO_SLOT);
        if (old && death_of(old) > recorder->from->revision &&
            death_of(old) <= recorder->to->revision)
            put_step(recorder, RECORD_UNASSUME, literal);
    }
    struct assumption assumption;
    if (snapshot_assumption(recorder->to, slot, &assumption)) {
        bool fits = (double)assumption.cost == assumption.cost;
        put_step(recorder, fits ? RECORD_ASSUME : RECORD_ASSUME_WHOLE, literal);
        put_number(recorder, assumption.level);
        put_double(recorder, assumption.probability);
        if (fits)
            put_double(recorder, (double)assumption.cost);
        else
            put_number(recorder, (uint64_t)assumption.cost);
    }
}

bool record_can_follow(const struct snapshot *from, const struct snapshot *to)
{
    return from && from->ledger == to->ledger;
}

void record_write(struct pool *pool, const struct snapshot *from, const struct snapshot *to,
                  record_taker *take, void *argument)
{
    struct recorder recorder = {
        .pool = pool, .from = from, .to = to, .take = take, .argument = argument};
    if (from)
        recorder.start = from->extent;
    start_record(&recorder);
    put_symbols(&recorder);
    put_retractions(&recorder);
    struct statement statement;
    for (size_t slot = recorder.start.entries; slot < to->extent.entries; slot++)
        if (snapshot_statement(to, slot, &statement))
            put_statement(&recorder, &statement);
    for (uint32_t slot = recorder.start.versions; slot < to->extent.versions; slot++)
        put_version(&recorder, slot);
    put_ports(&recorder, PORT_INPUT);
    put_ports(&recorder, PORT_OUTPUT);
    put_step(&recorder, RECORD_NEXT_ID, to->next_id);
    take(argument, recorder.bytes.at, recorder.bytes.size);
    array_free(pool, &recorder.bytes);
}
