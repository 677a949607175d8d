#!/usr/bin/env bash
# Usage: lint.sh BACKEND...
#
# Runs go vet and golangci-lint on all code, tests included, as each backend
# builds it. "mpi" is OpenBLAS with -tags mpi.
# Installs the pinned golangci-lint if it is not at hand: conda-forge's, or else into bin/, which takes minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

version=2.12.2
generator=internal/sys/avx2/gen

PATH=$PWD/bin:$PATH:$(go env GOPATH)/bin
if [[ $(golangci-lint version --short 2>/dev/null) == "$version" ]]; then
	:
elif command -v micromamba >/dev/null && prefix=$(scripts/conda-env.sh lint "golangci-lint=$version"); then
	PATH=$prefix/bin:$PATH
else
	echo "kindred: installing golangci-lint $version"
	GOBIN=$PWD/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
	hash -r
fi

# With -trimpath, cgo's cached output would name the files of another copy of the source.
# Only the packages' types are needed, so they are compiled without optimizing.
export GOFLAGS="${GOFLAGS:-} -trimpath=false '-gcflags=all=-N -l -dwarf=false'"

check() {
	echo "lint: $1"
	go vet -tags "${2:-}" ./...
	golangci-lint run --allow-serial-runners --build-tags "${2:-}" ./...
}

for backend in "$@"; do
	check "$backend backend" "${backend#openblas}"
done
echo "vet: cgo disabled"
CGO_ENABLED=0 go vet ./...
cd $generator
check "assembly generator"
