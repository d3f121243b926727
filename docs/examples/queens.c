/* N queens, as nogoods and interpretations. Each square is an assumption, "a queen stands here",
 * and each pair of squares that attack each other is a nogood. An interpretation is then a
 * placement to which no queen can be added, and a solution is one with a queen in every row.
 *
 *     cc queens.c $(pkg-config --cflags --libs atms) -o queens && ./queens 8
 */
#include <atms.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST = 26 };

/* Squares are named as in chess: "a1" and so on. */
static char squares[MOST * MOST][16];

static bool attack_each_other(int n, int one, int other)
{
    int rows = abs(one / n - other / n), columns = abs(one % n - other % n);
    return !rows || !columns || rows == columns;
}

static int describe_board(atms *client, int n)
{
    atms_pipeline_begin(client);
    for (int square = 0; square < n * n; square++) {
        snprintf(squares[square], sizeof *squares, "%c%d", 'a' + square % n, 1 + square / n);
        atms_assume(client, ATMS_LIST(squares[square]));
        for (int other = 0; other < square; other++)
            if (attack_each_other(n, square, other))
                atms_justify(client, ATMS_LIST(squares[square], squares[other]), NULL, "attack");
    }
    return atms_pipeline_end(client);
}

static bool print_solution(void *context, const struct atms_set *queens)
{
    (void)context;
    for (size_t i = 0; i < queens->size; i++)
        printf("%s%c", queens->members[i], i + 1 < queens->size ? ' ' : '\n');
    return true;
}

/* The filter `where` keeps the sets that have a member of each list: here, of each row. */
static struct atms_sets *solve(atms *client, int n)
{
    static char filter[MOST * MOST * 8 + MOST * 16];
    char *end = filter + sprintf(filter, "{\"where\": [");
    for (int square = 0; square < n * n; square++)
        end += sprintf(end, "%s\"%s\"%s", square % n ? "" : "{\"in\": [", squares[square],
                       square + 1 == n * n ? "]}]}"
                       : (square + 1) % n  ? ","
                                           : "]},");
    return atms_interpretations(client,
                                &(struct atms_query){.more = filter, .each = print_solution});
}

int main(int count, char **arguments)
{
    long n = count == 2 ? strtol(arguments[1], NULL, 10) : 0;
    if (n < 1 || n > MOST) {
        fprintf(stderr, "usage: queens N, with N from 1 to %d\n", MOST);
        return 2;
    }
    char base[32];
    snprintf(base, sizeof base, "queens-%d", (int)getpid());
    atms *client = atms_connect(NULL, NULL);
    bool created = !atms_create(client, base, false);
    struct atms_sets *answer = NULL;
    if (created && !atms_use(client, base) && !describe_board(client, (int)n))
        answer = solve(client, (int)n);

    if (answer)
        printf("%s%.0f solutions\n", answer->complete ? "" : "at least ", answer->count);
    else
        fprintf(stderr, "queens: %s\n", atms_error(client)->message);
    int status = !answer;
    if (created)
        atms_drop(client, base);
    atms_free(answer);
    atms_close(client);
    return status;
}
