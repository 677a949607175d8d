#!/usr/bin/env bash
# Usage: dist.sh FOLDER [COMMIT]
#
# Writes the R source package of a commit, by default HEAD, into the folder. It has the Go code, so it needs no checkout.
set -euo pipefail

folder=$(cd "${1:?name the folder}" && pwd)
commit=${2:-HEAD}
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git archive "$commit" bindings/r | tar -x -C "$work"
mkdir "$work/bindings/r/tools"
git archive -o "$work/bindings/r/tools/module.tar.gz" "$commit" -- . \
	':!benchmarks' ':!cmd' ':!docs' ':!bindings/r' ':!bindings/python' ':!*/testdata/*' ':!*_test.go'
cd "$folder"
R CMD build "$work/bindings/r"
