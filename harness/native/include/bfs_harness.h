/* The interface between bfs-harness and a search in C or C++. docs/native.md explains it.
 *
 * A library that is built with this header keeps working: later versions only add to the end of bfs_run.
 * The harness makes one call at a time. No function below may be called by two threads at once.
 */
#ifndef BFS_HARNESS_H
#define BFS_HARNESS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define BFS_HARNESS_VERSION 1

#ifdef __cplusplus
extern "C" {
#define BFS_EXPORT extern "C" __attribute__((visibility("default")))
#define BFS_CONSTANT BFS_EXPORT __attribute__((weak)) const
#else
#define BFS_EXPORT __attribute__((visibility("default")))
#define BFS_CONSTANT BFS_EXPORT __attribute__((weak)) const
#endif

enum { BFS_MOST_COUNTERS = 32, BFS_NAME_BYTES = 56, BFS_ERROR_BYTES = 256, BFS_SKIPPED = 77 };

/* The neighbours of v are targets[offsets[v]] to targets[offsets[v + 1] - 1], ascending. */
typedef struct bfs_rows {
    const int64_t *offsets;
    const int32_t *targets;
} bfs_rows;

struct bfs_option {
    const char *name, *text;
    int64_t integer;
    double real;
};

struct bfs_counter {
    char name[BFS_NAME_BYTES];
    int64_t value;
};

/* One algorithm on one graph. It and its arrays last from bfs_prepare to bfs_release. */
typedef struct bfs_run {
    int64_t vertices;
    const int64_t *offsets; /* the harness's own graph, which must not be changed */
    const int32_t *targets;
    int32_t directed; /* if not, each edge is stored from both ends */
    int32_t workers;
    int32_t *levels;  /* a search writes every item: -1 where unreached */
    int32_t *parents; /* likewise, and the root is its own; NULL unless the option `parents` is true */
    void *state;      /* yours; NULL at first */

    /* The rest serves the functions below. */
    int (*transpose)(bfs_rows *rows);
    const struct bfs_option *options;
    int32_t option_count, counter_count;
    struct bfs_counter counters[BFS_MOST_COUNTERS];
    char error[BFS_ERROR_BYTES];
} bfs_run;

/* Define one of these two. It is timed, and returns 0 on success. */
BFS_EXPORT int bfs_search(int64_t vertices, const int64_t *offsets, const int32_t *targets, int32_t root,
                          int workers, int32_t *levels);
BFS_EXPORT int bfs_search_from(bfs_run *run, int32_t root);

/* These are optional. */
BFS_EXPORT int bfs_prepare(bfs_run *run); /* before any search; timed apart */
BFS_EXPORT int bfs_collect(bfs_run *run); /* after a search, off the clock: copies its result to `levels` */
BFS_EXPORT void bfs_release(bfs_run *run); /* at the end, if bfs_prepare succeeded */

BFS_CONSTANT int32_t bfs_harness_version = BFS_HARNESS_VERSION;

/* At file scope: makes the key algorithm.NAME. The default is a number, true, false or "text", written out,
 * because the harness reads it without building or loading anything. */
#define BFS_OPTION(name, fallback) \
    BFS_CONSTANT char bfs_declared_##name[] = "bfs-harness option " #name "=" #fallback

/* Fails the run with a message: `return bfs_fail(run, "no memory");` */
static inline int bfs_fail(bfs_run *run, const char *message) {
    snprintf(run->error, sizeof run->error, "%s", message);
    return 1;
}

/* For a graph that the algorithm is not meant for: `return bfs_skip(run, "it needs an undirected graph");` */
static inline int bfs_skip(bfs_run *run, const char *reason) {
    bfs_fail(run, reason);
    return BFS_SKIPPED;
}

static inline struct bfs_option bfs_option_named(bfs_run *run, const char *name) {
    struct bfs_option none = {name, "", 0, 0};
    for (int32_t at = 0; at < run->option_count; at++)
        if (strcmp(run->options[at].name, name) == 0) return run->options[at];
    snprintf(run->error, sizeof run->error, "no BFS_OPTION declares %s", name);
    return none;
}

/* An option's value. As an integer, true is 1. */
static inline int64_t bfs_integer(bfs_run *run, const char *name) { return bfs_option_named(run, name).integer; }
static inline double bfs_real(bfs_run *run, const char *name) { return bfs_option_named(run, name).real; }
static inline const char *bfs_text(bfs_run *run, const char *name) { return bfs_option_named(run, name).text; }

/* For bfs_prepare: the sources of the arcs into each vertex. A directed graph is transposed now.
 * If that fails, the pointers are NULL and the run fails. */
static inline bfs_rows bfs_incoming(bfs_run *run) {
    bfs_rows rows = {NULL, NULL};
    if (!run->transpose)
        bfs_fail(run, "bfs_incoming may be called only in bfs_prepare");
    else if (run->transpose(&rows))
        bfs_fail(run, "there is no memory for the incoming arcs");
    return rows;
}

/* Adds to a counter of this search, which the run file keeps. Call it outside parallel regions. */
static inline void bfs_count(bfs_run *run, const char *name, int64_t amount) {
    int32_t at = 0;
    while (at < run->counter_count && strcmp(run->counters[at].name, name) != 0) at++;
    if (at == BFS_MOST_COUNTERS || strlen(name) >= BFS_NAME_BYTES) {
        bfs_fail(run, "a search has at most 32 counters, with names of up to 55 bytes");
        return;
    }
    if (at == run->counter_count) {
        memcpy(run->counters[at].name, name, strlen(name) + 1);
        run->counters[run->counter_count++].value = 0;
    }
    run->counters[at].value += amount;
}

#ifdef __cplusplus
}
#endif
#endif
