"""Builds the C library into the package. That takes the whole repository, Go and a C compiler."""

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
    """Suits every version of Python, since ctypes loads the library."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
