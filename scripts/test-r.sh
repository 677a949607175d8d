#!/usr/bin/env bash
# Checks the R package: lints it, runs R CMD check on the source package of the files that git tracks, and then
# installs it from this clone and runs the code of its page. The check builds the C library, unless KINDRED_LIBRARY names one.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

scripts/apt-ensure.sh r-base-core r-cran-{lintr,matrix,survival,testthat,tibble} python3-{pandas,sklearn} make
export OPENBLAS_NUM_THREADS=1 # R's idle threads would spin
Rscript -e 'lints <- lintr::lint_package("bindings/r"); print(lints); quit(status = length(lints) > 0)'

KINDRED_BACKEND=$(scripts/backend.sh "${BACKEND:-auto}")
export KINDRED_BACKEND KINDRED_COMMAND=$work/command KINDRED_PYTHON=/usr/bin/python3 PYTHONPATH=$work/python
go build -tags "${KINDRED_BACKEND#openblas}" -o "$KINDRED_COMMAND" ./cmd/kindred
make -s dist-r COMMIT="$(git stash create)"

cd "$work"
# With no network and no module cache, the package has all the Go code and its licences. A prebuilt library would not show that.
mkdir module
tar -xzOf "$checkout"/build/kindred_*.tar.gz kindred/tools/module.tar.gz | tar -xz -C module
offline() { GOPROXY=off GOMODCACHE=$work/no-modules GOTOOLCHAIN=local PATH=$(go env GOROOT)/bin:$PATH GOFLAGS=-mod=vendor "$@"; }
for tags in "" purego; do
	offline go -C module list -deps -tags "$tags" ./bindings/c >/dev/null
done
offline bash module/bindings/c/notices.sh "" >notices 2>complaints
if ! grep -q 'Cephes' notices || grep . complaints; then
	echo "R: the source package lacks licences" && exit 1
fi

library=$work/kindred.Rcheck/kindred/go/libkindred.so
mkdir -p python repository/src/contrib installed
cp -r "$checkout/bindings/python/kindred" python/
ln -sf "$library" python/kindred/

# An empty repository keeps the check off the network. The Go library's size is the one note that is expected.
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
R_PROFILE_USER=$work/profile.R _R_CHECK_PKG_SIZES_=false _R_CHECK_TESTS_NLINES_=0 \
	R CMD check --no-manual "$checkout"/build/kindred_*.tar.gz >check.log 2>&1 || true
if ! grep -x 'Status: OK' check.log || ! grep -m 1 'SKIP 0' kindred.Rcheck/tests/testthat.Rout; then
	cat check.log kindred.Rcheck/00install.out kindred.Rcheck/tests/testthat.Rout*
	exit 1
fi

KINDRED_LIBRARY=$library R CMD INSTALL --clean --no-byte-compile --no-docs --no-test-load -l installed "$checkout/bindings/r" >install.log 2>&1 ||
	{ cat install.log && exit 1; }
sed -n '/^```r$/,/^```$/{/^```/d;p}' "$checkout/docs/r.md" >page.R
R_LIBS=$work/installed Rscript -e 'options(warn = 2); source("page.R", print.eval = TRUE)' >/dev/null
echo "R: the code of docs/r.md runs"
