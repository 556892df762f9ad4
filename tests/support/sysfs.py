"""Trees like Linux's /sys/devices: recorded ones, and ones that are built to its documented layout.

`sh tests/emulated/record_sysfs.sh > tests/fixtures/sysfs/NAME.txt` records the computer that it runs on.
"""

from pathlib import Path

from harness.support import host, numa, topology

RECORDED = Path(__file__).parents[1] / "fixtures" / "sysfs"


def recorded(name):
    return dict(line.split(":", 1) for line in (RECORDED / f"{name}.txt").read_text().splitlines())


def built(sockets=1, nodes=1, caches=1, cores=1, threads=1):
    """Each is counted within the one before. Second threads are numbered after all first ones."""
    count = sockets * nodes * caches * cores
    files = {"system/node/has_memory": f"0-{sockets * nodes - 1}"}

    def cpus_of(first, size):
        return ",".join(f"{first + at * count}-{first + at * count + size - 1}" for at in range(threads))

    for cpu in range(count * threads):
        core = cpu % count
        own = {
            "topology/physical_package_id": core // (nodes * caches * cores),
            "topology/thread_siblings_list": cpus_of(core, 1),
            f"node{core // (caches * cores)}/cpulist": "",
        }
        levels = [(1, "Data", 48), (1, "Instruction", 32), (2, "Unified", 1280), (3, "Unified", 16384)]
        for index, (level, kind, kib) in enumerate(levels):
            sharers = cpus_of(core - core % cores, cores) if level == 3 else cpus_of(core, 1)
            facts = {"level": level, "type": kind, "size": f"{kib}K", "shared_cpu_list": sharers}
            own |= {f"cache/index{index}/{name}": value for name, value in facts.items()}
        files |= {f"system/cpu/cpu{cpu}/{name}": value for name, value in own.items()}
    return files


def use(files, folder, monkeypatch, allowed=None):
    """Makes the harness take that for this computer, on which any setting is allowed."""
    for name, value in files.items():
        (path := folder / "devices" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(value if "\0" in str(value) else f"{value}\n")
    monkeypatch.setattr(topology, "DEVICES", folder / "devices")
    monkeypatch.setattr(host, "allowed_cpus", lambda: list(allowed or topology.online_cpus()))
    monkeypatch.setattr(host, "CGROUP_MEMBERSHIP", folder / "cgroup")
    monkeypatch.setattr(numa, "STATUS", folder / "status")
    monkeypatch.setattr(numa, "_call", lambda *_: None)
