/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[LONG_FROM] = 3}};
    stg2_lightpath lightpath = {.link_count = 2, .candidates = (const uint32_t[]){1, 4, 7}, .candidate_count = 3};
    assert(assign(NULL, &context, &lightpath) == 1);
    lightpath.link_count = 3;
    assert(assign(NULL, &context, &lightpath) == 7);
}
