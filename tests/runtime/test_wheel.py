"""The wheel's tag. `.ci/wheel` builds a wheel and uses it."""

import pytest
from packaging.tags import mac_platforms, platform_tags

from hatch_build import platform_tag


def glibc(minor, arch):
    return [f"linux_{arch}", *(f"manylinux_2_{n}_{arch}" for n in range(minor, 16, -1))]


@pytest.mark.parametrize(
    ("supported", "tag"),
    [
        (glibc(36, "x86_64"), "manylinux_2_17_x86_64"),
        (glibc(28, "aarch64"), "manylinux_2_17_aarch64"),
        (["linux_x86_64", "musllinux_1_2_x86_64", "musllinux_1_1_x86_64"], "musllinux_1_2_x86_64"),
        (list(mac_platforms((14, 4), "arm64")), "macosx_14_0_arm64"),
        (list(mac_platforms((26, 1), "arm64")), "macosx_14_0_arm64"),
        (list(mac_platforms((13, 6), "x86_64")), "macosx_13_0_x86_64"),
        (["win_amd64"], "win_amd64"),
    ],
)
def test_the_tag_is_one_that_an_index_and_an_installer_accept(supported, tag):
    assert platform_tag(supported) == tag


def test_the_tag_here_is_not_plain_linux():
    assert not platform_tag(platform_tags()).startswith("linux")
