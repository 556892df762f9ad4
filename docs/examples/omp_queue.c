// Top-down with OpenMP: one shared queue, which threads fill in batches.
#include <bfs_harness.h>
#include <stdlib.h>

BFS_OPTION(chunk, 64);
BFS_OPTION(parents, false);

enum { BATCH = 1024 };

int bfs_prepare(bfs_run *run) {
    if (bfs_integer(run, "chunk") < 1) return bfs_fail(run, "chunk must be at least 1");
    run->state = malloc(run->vertices * sizeof(int32_t));
    return run->state ? 0 : bfs_fail(run, "no memory for the queue");
}

void bfs_release(bfs_run *run) { free(run->state); }

static void append(int32_t *queue, int64_t *tail, const int32_t *batch, int held) {
    memcpy(queue + __atomic_fetch_add(tail, held, __ATOMIC_RELAXED), batch, held * sizeof *batch);
}

int bfs_search_from(bfs_run *run, int32_t root) {
    int32_t *queue = run->state, *levels = run->levels, *parents = run->parents;
    int64_t chunk = bfs_integer(run, "chunk"), head = 0, tail = 1, lost_races = 0;
    #pragma omp parallel for
    for (int64_t v = 0; v < run->vertices; v++) {
        levels[v] = v == root ? 0 : -1;
        if (parents) parents[v] = v == root ? root : -1;
    }
    queue[0] = root;
    for (int32_t level = 1; head < tail; level++) {
        int64_t end = tail;
        // The swap gives each vertex to one thread, and the region's end publishes the queue.
        #pragma omp parallel reduction(+ : lost_races) if (end - head > chunk)
        {
            int32_t batch[BATCH];
            int held = 0;
            #pragma omp for schedule(dynamic, chunk) nowait
            for (int64_t at = head; at < end; at++) {
                int32_t v = queue[at];
                for (int64_t e = run->offsets[v]; e < run->offsets[v + 1]; e++) {
                    int32_t w = run->targets[e];
                    if (__atomic_load_n(&levels[w], __ATOMIC_RELAXED) >= 0) continue;
                    if (!__sync_bool_compare_and_swap(&levels[w], -1, level)) {
                        lost_races++;
                        continue;
                    }
                    if (parents) parents[w] = v;
                    batch[held++] = w;
                    if (held == BATCH) append(queue, &tail, batch, held), held = 0;
                }
            }
            append(queue, &tail, batch, held);
        }
        head = end;
    }
    bfs_count(run, "lost_races", lost_races);
    return 0;
}
