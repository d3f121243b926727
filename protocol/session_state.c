#include "protocol/session_state.h"

static const struct json null = {.kind = JSON_KIND_NULL, .size = 4, .text = "null"};

static size_t depth_of(const struct session_part *step)
{
    return step ? step->depth : 0;
}

static struct session_part *retain_part(struct session_part *part)
{
    if (part)
        part->references++;
    return part;
}

static void release_part(struct session_part *part)
{
    for (struct session_part *below; part && !--part->references; part = below) {
        below = part->below;
        pool_delete(part->document.pool);
    }
}

struct session_state *session_state_retain(struct session_state *state)
{
    if (state)
        state->references++;
    return state;
}

void session_state_release(struct session_state *state)
{
    assert(!state || state->references);
    if (!state || --state->references)
        return;
    release_part(state->focus);
    release_part(state->last_step);
    pool_delete(state->pool);
}

struct making {
    struct writer text;
    const struct session_draft *draft;
    struct session_state *state;
};

/* Puts a copy of `value` on top of `*top`, which owns it even if this unwinds. */
static void push_part(struct making *making, struct session_part **top, const struct json *value)
{
    struct pool *own = making->state->pool, *pool;
    making->text.bytes.size = 0;
    write_value(&making->text, value);
    struct session_part *below = *top;
    struct session_part *part =
        pool_new_with(pool_budget(own), pool_meter(own), sizeof *part, &pool);
    *part = (struct session_part){{.pool = pool},
                                  1,
                                  below,
                                  depth_of(below) + 1,
                                  (below ? below->size : 0) + making->text.bytes.size + 1};
    *top = part;
    part->document = json_read(pool, making->text.bytes.at, making->text.bytes.size, ERROR_STORAGE);
}

static void add_new_parts(void *argument)
{
    struct making *making = argument;
    const struct session_draft *draft = making->draft;
    struct session_state *state = making->state;
    if (!state->focus)
        push_part(making, &state->focus, draft->focus ? draft->focus : &null);
    for (const struct json *step = draft->new_steps; step != draft->new_steps_end;
         step = json_after(step))
        push_part(making, &state->last_step, step);
    state->size = state->focus->size + (state->last_step ? state->last_step->size : 0);
}

static struct session_state *make_state(struct pool *scratch, struct meter *meter,
                                        const struct session_state *before, uint64_t revision,
                                        const struct session_draft *draft)
{
    struct budget *budget = pool_budget(scratch);
    struct session_part *kept = before ? before->last_step : NULL;
    while (depth_of(kept) > draft->kept_steps)
        kept = kept->below;
    struct pool *pool;
    struct session_state *state = pool_new_with(budget, meter, sizeof *state, &pool);
    *state =
        (struct session_state){.pool = pool,
                               .references = 1,
                               .revision = revision,
                               .focus = before && !draft->focus ? retain_part(before->focus) : NULL,
                               .last_step = retain_part(kept)};
    enum stop stop =
        budget_try(budget, add_new_parts, &(struct making){{.pool = scratch}, draft, state});
    if (stop) {
        session_state_release(state);
        budget_stop(budget, stop);
    }
    return state;
}

struct session_state *session_state_read(struct pool *scratch, struct meter *meter,
                                         const struct session_state *before, const char *text,
                                         size_t size)
{
    static const char *const names[] = {"revision", "focus", "steps", "keep", NULL};
    struct document document = json_read(scratch, text, size, ERROR_STORAGE);
    const struct json *fields[4];
    json_as_fields(&document, document.root, names, fields);
    if (!fields[0] || !fields[before ? 3 : 1] || !fields[2])
        budget_fail(pool_budget(scratch), ERROR_STORAGE, "a field is missing");
    json_each (step, json_as_list(&document, fields[2]))
        if (step->kind != JSON_KIND_NULL)
            json_as_list(&document, step);
    struct session_draft draft = {
        .focus = fields[1], .new_steps = fields[2] + 1, .new_steps_end = json_after(fields[2])};
    if (before)
        draft.kept_steps = json_as_whole(&document, fields[3], 0, depth_of(before->last_step));
    return make_state(scratch, meter, before, json_as_whole(&document, fields[0], 0, UINT64_MAX),
                      &draft);
}

void session_edit_focus(struct session_draft *draft)
{
    const struct json *focus = draft->request->values[P_FOCUS];
    naming_focus(draft->naming, focus, false);
    draft->focus = focus ? focus : &null;
}

void session_edit_observe(struct session_draft *draft)
{
    draft->new_steps = draft->request->values[P_LITERALS];
    draft->new_steps_end = json_after(draft->new_steps);
    naming_literals(draft->naming, draft->new_steps);
}

void session_edit_next(struct session_draft *draft)
{
    draft->new_steps = &null;
    draft->new_steps_end = json_after(&null);
}

void session_edit_undo(struct session_draft *draft)
{
    if (!draft->kept_steps)
        request_fail(draft->request, ERROR_PARAMS, "the session \"%s\" has nothing to undo",
                     request_text(draft->request, P_SESSION, ""));
    draft->kept_steps--;
}

struct session_state *session_state_next(struct pool *scratch, struct meter *meter,
                                         const struct session_state *before,
                                         const struct request *request, struct naming *naming)
{
    struct session_draft draft = {.request = request,
                                  .naming = naming,
                                  .kept_steps = before ? depth_of(before->last_step) : 0};
    request->method->edit(&draft);
    return make_state(scratch, meter, before, before ? before->revision + 1 : 0, &draft);
}

static session_steps steps_between(struct pool *pool, const struct session_part *bottom,
                                   const struct session_part *top)
{
    session_steps steps = {0};
    size_t count = depth_of(top) - depth_of(bottom);
    array_reserve(pool, &steps, count);
    for (steps.size = count; count; top = top->below)
        steps.at[--count] = top;
    return steps;
}

session_steps session_state_steps(struct pool *pool, const struct session_state *state,
                                  bool present_only)
{
    const struct session_part *bottom = present_only ? state->last_step : NULL;
    while (bottom && !session_step_starts_vector(bottom))
        bottom = bottom->below;
    return steps_between(pool, bottom, state->last_step);
}

void session_state_write(struct writer *writer, const struct session_state *before,
                         const struct session_state *state)
{
    const struct session_part *shared = before ? before->last_step : NULL;
    for (const struct session_part *own = state->last_step; shared && shared != own;)
        if (depth_of(own) > shared->depth)
            own = own->below;
        else
            shared = shared->below;
    write_open(writer, '{');
    write_whole(write_name(writer, "revision"), state->revision);
    if (!before || before->focus != state->focus)
        write_value(write_name(writer, "focus"), state->focus->document.root);
    if (before)
        write_whole(write_name(writer, "keep"), depth_of(shared));
    write_open(write_name(writer, "steps"), '[');
    session_steps steps = steps_between(writer->pool, shared, state->last_step);
    array_each (step, &steps)
        write_value(writer, (*step)->document.root);
    array_free(writer->pool, &steps);
    write_raw(writer, "]}");
}

void session_state_describe(struct writer *writer, const struct session_state *state)
{
    session_steps steps = session_state_steps(writer->pool, state, false);
    write_value(write_name(writer, "focus"), state->focus->document.root);
    write_open(write_name(writer, "scenarios"), '[');
    size_t first = 0;
    for (size_t end = 0; end < steps.size; end++) {
        if (!session_step_starts_vector(steps.at[end]))
            continue;
        write_open(writer, '[');
        for (; first++ < end;)
            json_each (literal, steps.at[first - 1]->document.root)
                write_value(writer, literal);
        write_close(writer, ']');
    }
    write_close(writer, ']');
    write_open(write_name(writer, "observations"), '[');
    for (; first < steps.size; first++)
        write_value(writer, steps.at[first]->document.root);
    write_close(writer, ']');
    array_free(writer->pool, &steps);
}
