"""Builds the C library into the package. That takes the whole repository, Go and a C compiler."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

OLDEST_GLIBC = 28  # the minor version of the oldest on which the library is tested
EVERYWHERE = re.compile(r"(lib(c|m|dl|rt|pthread|resolv|gcc_s)|ld-linux[\w-]*)\.so\.\d+")


def version() -> str:
    """Return the latest release's version, with the commit if that is a later one."""
    try:
        describe = ["git", "describe", "--tags", "--match", "v*", "--always"]
        name = subprocess.run(describe, cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "0+unknown"
    release = re.fullmatch(r"v([\d.]+)(?:-(.*))?", name)
    number, commit = release.groups() if release else ("0", f"g{name}")
    return f"{number}+{re.sub(r'[^0-9a-zA-Z]+', '.', commit)}" if commit else str(number)


def manylinux(library: Path) -> str | None:
    """Return the oldest manylinux whose libraries and symbols suffice for a library (PEP 600), if there is one."""
    try:
        read = ["readelf", "--wide", "--dynamic", "--version-info", str(library)]
        text = subprocess.run(read, capture_output=True, text=True, check=True, env=os.environ | {"LC_ALL": "C"}).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    needed = re.findall(r"\(NEEDED\).*\[(.*)\]", text)
    if "libc.so.6" not in needed or not all(EVERYWHERE.fullmatch(name) for name in needed):
        return None
    glibc = OLDEST_GLIBC
    for name in re.findall(r"Name: (\S+)", text.partition("Version needs section")[2]):
        if minor := re.fullmatch(r"GLIBC_2\.(\d+)[.\d]*", name):
            glibc = max(glibc, int(minor[1]))
        elif not re.fullmatch(r"GCC_[3-7]\.[.\d]+", name):  # which all systems with that glibc have
            return None
    return f"manylinux_2_{glibc}"


class BuildWithLibrary(build_py):  # type: ignore[misc]
    """Adds the library, its notices and the licence to the package's modules."""

    def run(self) -> None:
        super().run()
        script = ROOT / "bindings" / "c" / "build.sh"
        if not script.exists():
            raise SystemExit("kindred: install from a clone, a git URL or a wheel: this folder alone lacks the Go code")
        package = (HERE if self.editable_mode else Path(self.build_lib)) / "kindred"
        if subprocess.run(["bash", script, package / "libkindred.so"], check=False).returncode != 0:
            raise SystemExit("kindred: the library could not be built; it needs Go and a C compiler")
        if not self.editable_mode:
            shutil.copy(ROOT / "LICENSE", package)


class PlatformDistribution(Distribution):  # type: ignore[misc]
    """Has machine code, though no extension module."""

    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    """Suits every version of Python, since ctypes loads the library, and every Linux that has what that needs."""

    def get_tag(self) -> tuple[str, str, str]:
        platform: str = super().get_tag()[2]
        library = Path(self.get_finalized_command("build_py").build_lib, "kindred", "libkindred.so")
        if platform.startswith("linux_") and (policy := manylinux(library)):
            platform = platform.replace("linux", policy, 1)
        return "py3", "none", platform


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
