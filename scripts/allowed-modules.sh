#!/usr/bin/env bash
# Reads module paths, and fails if there is any but this one, gonum, netlib and golang.org/x.
set -euo pipefail
cd "$(dirname "$0")/.."

if grep -Ev "^($(go list -m)|gonum\.org/v1/(gonum|netlib)|golang\.org/x/.*)$"; then
	echo "kindred: the numeric packages must not depend on the modules above" >&2
	exit 1
fi
