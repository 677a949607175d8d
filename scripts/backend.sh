#!/usr/bin/env bash
# Usage: backend.sh [auto|openblas|purego] [--no-install]
#
# Prints the backend to build, openblas or purego, and explains the choice on
# stderr. Installs OpenBLAS if it is wanted and missing. Only auto falls back.
set -euo pipefail

packages=(gcc libc6-dev libopenblas-dev liblapacke-dev)
libraries=(-llapacke -lopenblas)
remedy="on Debian: apt-get install ${packages[*]}"

fail() {
	echo "kindred: $*" >&2
	exit 1
}

choose() {
	echo "kindred: using the $1 backend${2:+: $2}" >&2
	echo "$1"
	exit 0
}

fall_back() {
	[[ $wanted == auto ]] || fail "the openblas backend is required, but $1"
	choose purego "$1"
}

# Succeeds if cgo's compiler can link a program against OpenBLAS and LAPACKE.
openblas_links() {
	local cc flags dir status=0
	read -ra cc <<<"$(go env CC)"
	read -ra flags <<<"$(go env CGO_LDFLAGS)"
	dir=$(mktemp -d)
	"${cc[@]}" -x c - -o "$dir/probe" ${flags[@]+"${flags[@]}"} "${libraries[@]}" 2>/dev/null <<-'END' || status=1
		char openblas_get_corename(void), LAPACKE_dgesdd_work(void);
		int main(void) { return openblas_get_corename() + LAPACKE_dgesdd_work(); }
	END
	rm -r "$dir"
	return $status
}

wanted=${1:-auto}
command -v go >/dev/null || fail "Go is not on the PATH: see https://go.dev/doc/install"
case $wanted in
auto | openblas) ;;
purego) choose purego ;;
*) fail "the backend must be auto, openblas or purego, not '$wanted'" ;;
esac

# Homebrew keeps OpenBLAS off the linker's path, and LAPACKE inside it. internal/sys/openblas has the same flags.
if [[ $(go env GOOS) == darwin ]]; then
	prefix=/usr/local
	[[ $(go env GOARCH) != arm64 ]] || prefix=/opt/homebrew
	libraries=("-L$prefix/opt/openblas/lib" -lopenblas)
	remedy="with Homebrew: brew install openblas"
fi

# Go turns cgo off by itself where there is no compiler, which installing one mends.
if command -v "$(go env CC | cut -d' ' -f1)" >/dev/null || [[ -n ${CGO_ENABLED:-} ]]; then
	[[ $(go env CGO_ENABLED) == 1 ]] || fall_back "cgo is disabled"
fi
if [[ ${2:-} == --no-install ]]; then
	openblas_links || fall_back "OpenBLAS is missing, so large fits will be slower ($remedy)"
elif ! openblas_links; then
	"$(dirname "$0")/apt-install.sh" "${packages[@]}" >&2 || true
	openblas_links || fall_back "OpenBLAS is missing and could not be installed ($remedy)"
fi
choose openblas
