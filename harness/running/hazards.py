"""What would spoil a measured run, to be said before it starts."""

from collections.abc import Collection, Iterator

from harness.engines.machine import Host
from harness.running.trials import Trials
from harness.support import host, numa, topology
from harness.support.wording import counted

_STEADY_GOVERNORS = ("", "performance", "userspace")
_NOTABLE_SHARE = 0.1  # of the computer's CPUs; so many compete for memory even from other cores


def hazards(trials: Trials, busy: Collection[int]) -> list[str]:
    if not isinstance(machine := trials.machine, Host):
        return []
    cpus = trials.engine.placement.cpus or host.allowed_cpus()
    return [
        *_of_cores(machine, trials.workers),
        *_of_load(cpus, busy),
        *_of_governors(cpus),
        *_of_memory(machine, trials, cpus),
    ]


def _of_cores(machine: Host, workers: int) -> Iterator[str]:
    cpus, quota = len(host.allowed_cpus()), host.cpu_quota()
    if workers > cpus:
        yield f"{workers} workers share {counted(cpus, 'core')}, so their times say little about scaling"
    elif workers > quota:
        yield (
            f"the CPU quota of this process's cgroup is {quota:g}, which is below workers={workers}, so the "
            "system will pause them; raise the quota, or lower workers"
        )
    if machine.placement is None and not host.can_pin():
        yield "this system cannot pin threads, so they may move; machine.placement=none accepts that"


def _of_load(cpus: Collection[int], busy: Collection[int]) -> Iterator[str]:
    if busy and topology.with_siblings(cpus).intersection(busy):
        yield "other programs are busy on the cores of a measured run, so its times may be too long"
    elif len(busy) > _NOTABLE_SHARE * len(topology.online_cpus()):
        yield "other programs are busy on other cores, and compete with measured runs for caches and memory"


def _of_governors(cpus: Collection[int]) -> Iterator[str]:
    found = {topology.text_of(topology.folder_of(cpu) / "cpufreq/scaling_governor").strip() for cpu in cpus}
    for governor in sorted(found.difference(_STEADY_GOVERNORS)):
        yield (
            f"the frequency governor {governor} slows cores down to save power, so measured times vary; "
            "cpupower frequency-set -g performance turns that off"
        )


def _of_memory(machine: Host, trials: Trials, cpus: Collection[int]) -> Iterator[str]:
    if trials.processes > 1 and not trials.has_room:
        yield (
            "each fresh process needs its own copy of the graph, for which memory may run out; "
            "processes=1 or interleave=false needs less"
        )
    if not numa.has_several_nodes():
        return
    if machine.memory is None and (obstacle := numa.obstacle()):
        yield f"memory is not interleaved, because {obstacle}"
    own = {topology.place_of(cpu).node for cpu in cpus}.intersection(topology.nodes_with_memory())
    if forbidden := sorted(own.difference(numa.allowed_nodes())):
        yield (
            f"this process's cpuset forbids the memory of node {', '.join(map(str, forbidden))}, so the "
            "workers there use another node's"
        )
    if trials.needs_own_graph and not trials.has_room and trials.processes == 1:
        yield (
            "there is no memory for each run's own copy of the graph, so machine.memory does not apply to "
            "the graph's pages, which stay on the node that loaded them"
        )
