#!/usr/bin/env bash
# Usage: conda-env.sh NAME PACKAGE...
#
# Prints the folder of an environment that has those packages from conda-forge. It is kept in the user's cache,
# and made afresh each month, so that it stays current. It needs micromamba.
set -euo pipefail

prefix=${XDG_CACHE_HOME:-$HOME/.cache}/kindred-conda/$1
shift
wanted="$(date +%Y-%m) $*"
mkdir -p "$(dirname "$prefix")"
exec 9>"$prefix.lock"
flock 9
if [[ $(cat "$prefix/made-of" 2>/dev/null) != "$wanted" ]]; then
	echo "kindred: installing conda-forge's $* in $prefix" >&2
	rm -rf "$prefix"
	micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@" >&2
	echo "$wanted" >"$prefix/made-of"
fi
echo "$prefix"
