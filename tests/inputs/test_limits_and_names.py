"""The memory that a process may use, and the names that an error suggests."""

import pytest

from variates.inputs.numbers import unknown_name
from variates.inputs.sizes import cgroup_limits


@pytest.mark.parametrize(
    ("groups", "files", "least"),
    [
        ("0::/", {"memory.max": 5}, 5),
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": 5, "c/memory.max": 1}, 5),
        ("0::/a/b", {"a/b/memory.max": 3, "a/memory.max": 5}, 3),
        (
            "5:cpu:/other\n4:hugetlb,memory:/a:1/b\n0::/",
            {"memory/a:1/b/memory.limit_in_bytes": 2**63, "memory/a:1/memory.limit_in_bytes": 7},
            7,
        ),
        ("4:memory:/docker/not/mounted", {"memory/memory.limit_in_bytes": 7}, 7),
        ("unreadable", {"memory.max": 5}, 5),
        ("0::/a", {"a/memory.max": "max"}, None),
    ],
)
def test_the_tightest_control_group_counts(tmp_path, groups, files, least):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert min(cgroup_limits(tmp_path), default=None) == least


@pytest.mark.parametrize(
    ("given", "suggested"),
    [
        ("inverse", "inversion"),
        ("Zigurat", "ziggurat"),
        ("marsaglia", "marsaglia_tsang"),
        ("rejection", None),
        ("convolution", None),
    ],
)
def test_only_a_close_name_is_suggested(given, suggested):
    names = "auto", "inversion", "ziggurat", "marsaglia_tsang", "composition", "interpolation"
    hint = str(unknown_name("method", given, names)).partition("did you mean ")[2]
    assert hint == (f"{suggested!r}?" if suggested else "")
