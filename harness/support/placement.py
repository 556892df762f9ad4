"""On which CPUs a run's workers are, and on which nodes its memory is."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Literal, NamedTuple

from harness.support import host, numa, topology

Arrangement = Literal["compact", "spread", "none"]


class Placement(NamedTuple):
    """The usual one leaves everything to the system."""

    arrangement: Arrangement = "none"
    cpus: tuple[int, ...] = ()  # of each worker, if they are pinned
    memory: numa.Policy = "system"
    nodes: tuple[int, ...] = ()  # over which pages are interleaved

    @property
    def directs_pages(self) -> bool:
        return self.memory != "system" and numa.has_several_nodes()

    @contextlib.contextmanager
    def allocating(self) -> Iterator[None]:
        """Pages that this thread first writes within the block lie as if the first worker had."""
        with numa.following(self.memory, self.nodes), host.confined_to(self.cpus[:1]):
            yield


def placed(
    workers: int, arrangement: Arrangement, memory: numa.Policy, busy: Collection[int] = ()
) -> Placement:
    """More workers than CPUs go round again. `busy` CPUs are avoided where there are others as good.

    Others are not as good if they take more or fewer sockets, nodes or caches, since rivals must be alike.
    """
    allowed, is_spread = host.allowed_cpus(), arrangement == "spread"
    order = [] if arrangement == "none" else in_order(allowed, is_spread)
    if order and busy:
        idle_first = in_order(allowed, is_spread, busy)
        order = idle_first if _extent(idle_first[:workers]) == _extent(order[:workers]) else order
    cpus = tuple(order[worker % len(order)] for worker in range(workers if order else 0))
    return Placement(arrangement, cpus, memory, nodes_near(cpus or allowed) if memory == "interleave" else ())


def _extent(cpus: list[int]) -> list[int]:
    """How many sockets, nodes, caches and cores they take."""
    places = list(map(topology.place_of, cpus))
    return [len({place[: level + 1] for place in places}) for level in range(len(topology.Place._fields))]


def in_order(cpus: Iterable[int], is_spread: bool = False, busy: Collection[int] = ()) -> list[int]:
    """Each core gets a worker before any gets a second, and big cores get theirs before little ones.

    Compact workers fill a cache, a node and a socket before the next, starting where there is least other
    work. Spread ones take sockets, nodes and caches in turn.
    """
    places = {cpu: topology.place_of(cpu) for cpu in sorted(cpus)}
    kinds, busy_places = topology.kinds_of(places), set(map(topology.place_of, busy))
    threads = _numbered((place, cpu) for cpu, place in places.items())
    tiers = {cpu: (threads[place, cpu], kinds[cpu], place in busy_places) for cpu, place in places.items()}
    levels = range(len(topology.Place._fields))
    load = Counter(place[: level + 1] for place in busy_places for level in levels)
    order = sorted(
        places,
        key=lambda cpu: (tiers[cpu], [(load[places[cpu][: at + 1]], places[cpu][at]) for at in levels]),
    )
    if not is_spread:
        return order
    steps = {cpu: [((tiers[cpu], places[cpu][:at]), places[cpu][at]) for at in levels] for cpu in order}
    turns = _numbered(step for own in steps.values() for step in own)
    return sorted(order, key=lambda cpu: (tiers[cpu], [turns[step] for step in reversed(steps[cpu])]))


def _numbered(members: Iterable[tuple[Hashable, int]]) -> dict[tuple[Hashable, int], int]:
    """For each pair of a group and a member, how many other members of that group came before."""
    groups: defaultdict[Hashable, dict[int, int]] = defaultdict(dict)
    return {(group, each): groups[group].setdefault(each, len(groups[group])) for group, each in members}


def nodes_near(cpus: Iterable[int]) -> tuple[int, ...]:
    """Those of their sockets. A node without CPUs is another kind of memory, and is left out."""
    sockets = {topology.place_of(cpu).socket for cpu in cpus}
    near = {place.node for place in map(topology.place_of, topology.online_cpus()) if place.socket in sockets}
    allowed = numa.allowed_nodes()
    return tuple([node for node in allowed if node in near] or allowed)
