"""Find how much more memory this process may use, under every limit that we can detect."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

PROC, CGROUPS = Path("/proc/self"), Path("/sys/fs/cgroup")
MB = 1 << 20
# These are measured values with a margin. Most of numba's address space is a library that is never
# read.
NUMBA_RESIDENT, NUMBA_ADDRESSES = 160 * MB, 300 * MB
THREAD_ADDRESSES = 72 * MB  # a stack and a malloc arena


def free_memory(threads: int = 0) -> int:
    """Return the memory left for a job's tables, after loading numba and starting the threads."""
    import psutil

    process = psutil.Process()
    to_load, to_map = (0, 0) if "numba" in sys.modules else (NUMBA_RESIDENT, NUMBA_ADDRESSES)
    used = process.memory_info()
    resident = [psutil.virtual_memory().available, *_cgroups(), *_slurm(used.rss)]
    limits = [min(resident) - to_load]
    if sys.platform == "linux":
        coming = to_map + threads * THREAD_ADDRESSES
        for kind, taken in (psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                limits.append(limit - taken - coming)
    return max(min(limits), 0)


def _cgroups() -> Iterator[int]:
    """Read the limits that containers, systemd and Slurm set on our cgroup or its ancestors."""
    with suppress(OSError):
        for line in (PROC / "cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers:
                # Above memory.high, the kernel throttles a process almost to a stop.
                root, limits, usage = CGROUPS, ["memory.max", "memory.high"], ("memory.current", "")
            elif "memory" in controllers.split(","):
                root, limits = CGROUPS / "memory", ["memory.limit_in_bytes"]
                usage = "memory.usage_in_bytes", "total_"
            else:
                continue
            ours = Path(group.lstrip("/"))
            for folder, limit in product([ours, *ours.parents], limits):
                with suppress(OSError, ValueError):  # not mounted here, or the limit is "max"
                    yield _cgroup_free_memory(root / folder, limit, *usage)


def _cgroup_free_memory(group: Path, limit: str, usage: str, prefix: str) -> int:
    room = int((group / limit).read_text())
    with suppress(OSError):
        room -= int((group / usage).read_text())
        stat = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        # Cached files count as used memory, but can be reclaimed.
        room += sum(int(stat.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
    return room


def _slurm(resident: int) -> Iterator[int]:
    """Read the limit that Slurm enforces without cgroups. A limit of 0 means no limit."""

    def setting(name: str) -> int:
        return int(text) if (text := os.environ.get(f"SLURM_{name}", "")).isdecimal() else 0

    if megabytes := setting("MEM_PER_NODE") or setting("MEM_PER_CPU") * setting("CPUS_ON_NODE"):
        yield megabytes * MB - resident
