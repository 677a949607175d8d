#!/usr/bin/env bash
# Runs mypy and ruff on all Python files. Debian has no ruff, so unless one is on
# the PATH, Astral's WebAssembly build of it is installed into bin/ with npm.
set -euo pipefail
cd "$(dirname "$0")/.."

version=0.17.3
width=120
rules=E,W,F,I,B,UP,ANN0,ANN2,NPY
mapfile -t files < <(git ls-files --cached --others --exclude-standard '*.py')

scripts/apt-ensure.sh mypy python3-numpy
/usr/bin/mypy --strict --ignore-missing-imports --cache-dir build/mypy "${files[@]}"

if command -v ruff >/dev/null; then
	exec ruff check --isolated --no-cache --line-length $width --select $rules "${files[@]}"
fi
command -v npm >/dev/null || scripts/apt-ensure.sh npm
prefix=$PWD/bin/ruff-$version
[[ -d $prefix/node_modules ]] ||
	npm install --silent --no-save --ignore-scripts --prefix "$prefix" "@astral-sh/ruff-wasm-nodejs@$version"
NODE_PATH=$prefix/node_modules node scripts/ruff.cjs $width $rules "${files[@]}"
