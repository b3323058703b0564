/* Run it with `make test`. */
#include <assert.h>

#include "plugin.c"

int main(void) {
    const stg2_candidate candidates[] = {{.links = 7}, {.links = 4}, {.links = 4}};
    assert(choose(NULL, NULL, NULL, candidates, 3) == 1);
}
