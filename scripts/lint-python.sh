#!/usr/bin/env bash
# Runs ruff on all Python files, and mypy on all but the tests, which need no annotations. Debian has no ruff,
# so unless one is on the PATH, Astral's WebAssembly build of it is installed into bin/ with npm.
set -euo pipefail
cd "$(dirname "$0")/.."

version=0.17.3
width=120
rules=E,W,F,I,B,UP,NPY
list() { git ls-files --cached --others --exclude-standard "$@"; }
mapfile -t sources < <(list '*.py' ':!*/tests/*')
mapfile -t tests < <(list '*/tests/*.py')

scripts/apt-ensure.sh mypy python3-numpy
/usr/bin/mypy --strict --ignore-missing-imports --cache-dir build/mypy "${sources[@]}"

# Usage: check RULE,... FILE...
check() {
	if command -v ruff >/dev/null; then
		ruff check --isolated --no-cache --line-length $width --config 'lint.isort.known-first-party = ["kindred"]' --select "$@"
		return
	fi
	command -v npm >/dev/null || scripts/apt-ensure.sh npm
	local prefix=$PWD/bin/ruff-$version
	[[ -d $prefix/node_modules ]] ||
		npm install --silent --no-save --ignore-scripts --prefix "$prefix" "@astral-sh/ruff-wasm-nodejs@$version"
	# Optimizing the WebAssembly would take ten times as long as running it.
	NODE_PATH=$prefix/node_modules node --liftoff-only scripts/ruff.cjs $width "$@"
}

check $rules,ANN0,ANN2 "${sources[@]}"
check $rules "${tests[@]}"
