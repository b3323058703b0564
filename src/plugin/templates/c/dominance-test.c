/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[SLACK] = 1}};
    const stg2_search search = {.context = &context};
    const stg2_label weak = {.cost = 10 * STG2_COST_UNIT, .segment = 200000};
    const stg2_label a_little_dearer = {.cost = 11 * STG2_COST_UNIT, .segment = 100000};
    const stg2_label much_dearer = {.cost = 12 * STG2_COST_UNIT, .segment = 100000};
    assert(compare(NULL, &search, &a_little_dearer, &weak) == STG2_STRIKE_SHARED);
    assert(compare(NULL, &search, &much_dearer, &weak) == STG2_STRIKE_NOTHING);
}
