/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_context context = {.parameters = (const double[]){[FILL] = 1}};
    uint32_t groups[4];
    pack(NULL, &context, (const uint64_t[]){60, 40, 70, 40}, 4, 100, groups);
    assert(groups[0] == 0 && groups[1] == 0 && groups[2] == 1 && groups[3] == 2);
}
