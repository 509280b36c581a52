"""The limits of a container, in made-up /proc and /sys folders."""

import math
import sys

import pytest

from rledtw._system import cgroups, cores, memory

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has them")

VERSION_2 = {
    "cgroup": "0::/pod/job\n",
    "mountinfo": "1 0 0:1 / {}/sys rw shared:9 - cgroup2 cgroup2 rw\n",
    "sys/pod/memory.max": "5000\n",
    "sys/pod/cpu.max": "max 100000\n",
    "sys/pod/job/memory.max": "max\n",
    "sys/pod/job/cpu.max": "50000 100000\n",
    "sys/pod/other/memory.max": "1\n",
}
VERSION_1 = {
    "cgroup": "4:memory:/host/job\n2:cpu,cpuacct:/host/job\n0::/\n",
    "mountinfo": "1 0 0:1 /host {0}/my\\040memory rw - cgroup cgroup rw,memory\n"
    "2 0 0:2 /host {0}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n",
    "my memory/memory.limit_in_bytes": "9000\n",
    "my memory/job/memory.limit_in_bytes": "5000\n",
    "cpu/cpu.cfs_quota_us": "50000\n",
    "cpu/cpu.cfs_period_us": "100000\n",
    "cpu/job/cpu.cfs_quota_us": "-1\n",
    "cpu/job/cpu.cfs_period_us": "100000\n",
}


@pytest.mark.parametrize(
    ("files", "size", "share"),
    [(VERSION_1, 5000, 0.5), (VERSION_2, 5000, 0.5), ({}, math.inf, math.inf)],
)
def test_the_least_of_the_group_and_its_parents(
    tmp_path, monkeypatch, files, size, share
):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content.format(tmp_path))
    monkeypatch.setattr(cgroups, "_PROCESS", str(tmp_path))
    assert (cgroups.memory(), cgroups.cores()) == (size, share)
    if files:
        monkeypatch.setattr(cores, "_quota", cgroups.cores)
        assert cores.usable() == 1
        assert memory._installed.__wrapped__() == size
