#!/bin/sh
# Prints the files of /sys/devices that the harness reads, as tests/fixtures/sysfs/ has them.
cd /sys/devices && grep --no-messages --with-filename '' cpu_atom/cpus system/node/has_memory system/cpu/offline \
    system/cpu/cpu*/topology/physical_package_id system/cpu/cpu*/topology/thread_siblings_list \
    system/cpu/cpu*/node*/cpulist system/cpu/cpu*/cpu_capacity system/cpu/cpu*/cpufreq/cpuinfo_max_freq \
    system/cpu/cpu*/cache/index*/level system/cpu/cpu*/cache/index*/type system/cpu/cpu*/cache/index*/size \
    system/cpu/cpu*/cache/index*/shared_cpu_list | sort
