// Sweeps over all vertices for each level.
#include <stdint.h>
int bfs_search(int64_t vertices, const int64_t *offsets, const int32_t *targets,
               int32_t root, int workers, int32_t *levels) {
    for (int64_t v = 0; v < vertices; v++) levels[v] = v == root ? 0 : -1;
    for (int level = 0, found = 1; found; level++) {
        found = 0;
        #pragma omp parallel for reduction(| : found) schedule(dynamic, 256)
        for (int64_t v = 0; v < vertices; v++)
            if (levels[v] == level)
                for (int64_t e = offsets[v]; e < offsets[v + 1]; e++)
                    if (levels[targets[e]] < 0) levels[targets[e]] = level + 1, found = 1;
    }
    return 0;
}
