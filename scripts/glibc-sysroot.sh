#!/usr/bin/env bash
# Prints the root of conda-forge's glibc 2.28, against which the wheel is linked; or nothing, and why, if it cannot be had.
set -euo pipefail

case $(uname -sm) in
"Linux x86_64") platform=linux-64 ;;
"Linux aarch64") platform=linux-aarch64 ;;
*) exit 0 ;;
esac
if command -v micromamba >/dev/null && prefix=$("$(dirname "$0")/conda-env.sh" sysroot "sysroot_$platform=2.28"); then
	echo "$prefix/$(uname -m)-conda-linux-gnu/sysroot"
else
	echo "kindred: micromamba is missing or could not fetch glibc 2.28, so the wheel needs this system's glibc" >&2
fi
