/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

/* One spare lightpath, from node 5 to node 0. */
static const uint32_t nodes[] = {5, 4, 0};
static stg2_lit lightpath(const stg2_layout *layout, uint32_t id) { return (stg2_lit){.nodes = nodes, .node_count = 3}; }
static uint32_t below(const stg2_layout *layout, uint32_t count) { return 0; }
static uint32_t lightpath_at(const stg2_layout *layout, uint32_t node, uint32_t position) {
    return (node == 0 || node == 5) && position == 0 ? 7 : STG2_NONE;
}

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[TRIES] = 1}};
    const stg2_layout layout = {.lightpath = lightpath, .lightpath_at = lightpath_at, .below = below};
    uint32_t far;
    assert(spare_at(&context, &layout, 0, &far) == 7 && far == 5);
    assert(spare_at(&context, &layout, 4, &far) == STG2_NONE);
}
