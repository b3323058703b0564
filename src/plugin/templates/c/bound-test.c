/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    /* Four nodes in a row. */
    const stg2_context context = {
        .node_count = 4,
        .neighbour_starts = (const uint32_t[]){0, 1, 3, 5, 6},
        .neighbours = (const stg2_neighbour[]){{1, 0}, {0, 0}, {2, 1}, {1, 1}, {3, 2}, {2, 2}},
        .parameters = (const double[]){[RADIUS] = 2},
    };
    uint32_t costs[4] = {0};
    estimate(NULL, &context, 0, costs);
    assert(costs[0] == 0 && costs[1] == 256 && costs[2] == 512 && costs[3] == 512);
}
