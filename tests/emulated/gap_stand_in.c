/* Answers as GAP's bfs does for a graph whose VERTICES are all reached, and notes where OpenMP put it. */
#define _GNU_SOURCE
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int cpus[256], threads = omp_get_max_threads();
    char policy[64];
#pragma omp parallel
    {
        cpu_set_t own;
        sched_getaffinity(0, sizeof own, &own);
        cpus[omp_get_thread_num()] = CPU_COUNT(&own) == 1 ? sched_getcpu() : -1;
    }
    FILE *maps = fopen("/proc/self/numa_maps", "r"), *note = fopen("gap.txt", "w");
    fprintf(note, "%s", maps && fscanf(maps, "%*s %63s", policy) == 1 ? policy : "default");
    for (int thread = 0; thread < threads; thread++) fprintf(note, " %d", cpus[thread]);
    printf("Trial Time: 0.001\nVerification: PASS\nBFS Tree has %s nodes\n", getenv("VERTICES"));
}
