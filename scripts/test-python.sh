#!/usr/bin/env bash
# Checks the Python package: lints it, builds the wheel, and with that installed runs the tests and the code of its page.
# It also installs HEAD from a git URL. The C library is built once, as build/libkindred.so, unless KINDRED_LIBRARY names one.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
python=/usr/bin/python3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

scripts/apt-ensure.sh python3-{sklearn,pandas,pytest,pip,setuptools,wheel}
scripts/lint-python.sh

backend=$(scripts/backend.sh "${BACKEND:-auto}")
KINDRED_BACKEND=$backend bindings/c/build.sh build/libkindred.so
export KINDRED_LIBRARY=$checkout/build/libkindred.so
go build -ldflags "-s -w" -tags "${backend#openblas}" -o "$work/bin/kindred" ./cmd/kindred
make -s dist-python BACKEND="$backend"

# Usage: install FOLDER REQUIREMENT
install() { $python -m pip install --quiet --root-user-action ignore --no-index --no-build-isolation --no-deps --no-cache-dir --target "$@"; }

cd "$work"
export OPENBLAS_NUM_THREADS=1 # NumPy's idle threads would spin
install from-wheel "$checkout"/build/kindred-*.whl
export PATH=$work/bin:$PATH PYTHONPATH=$work/from-wheel
$python -m pytest --quiet -p no:cacheprovider "$checkout/bindings/python/tests"

install from-git "git+file://$checkout#subdirectory=bindings/python"
sed -n '/^```python$/,/^```$/{/^```/d;p}' "$checkout/docs/python.md" >page.py
echo "assert '/from-git/' in kindred.__file__ and kindred.build_info()['backend'] == '$backend'" >>page.py
PYTHONPATH=$work/from-git $python -W error::UserWarning page.py >/dev/null
echo "python: the code of docs/python.md runs"
