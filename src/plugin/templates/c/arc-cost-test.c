/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[HOP] = 0.5}};
    assert(cost(NULL, &context, &(stg2_arc){.kind = STG2_ARC_LOGICAL, .paper = 2}) == 2.5);
    assert(cost(NULL, &context, &(stg2_arc){.kind = STG2_ARC_PHYSICAL, .paper = 1.25}) == 1.25);
}
