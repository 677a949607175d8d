#!/usr/bin/env bash
# Checks the Python package: lints it, builds the wheel, and with that installed runs the tests and the code of its page.
# Where there is micromamba, the tests run again on conda-forge's current libraries, under glibc 2.28.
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
KINDRED_SYSROOT=$(scripts/glibc-sysroot.sh)
export KINDRED_SYSROOT
prebuilt=${KINDRED_LIBRARY:-}
KINDRED_BACKEND=$backend bindings/c/build.sh build/libkindred.so
export KINDRED_LIBRARY=$checkout/build/libkindred.so
go build -ldflags "-s -w" -tags "${backend#openblas}" -o "$work/bin/kindred" ./cmd/kindred
make -s dist-python BACKEND="$backend"

# Usage: install FOLDER REQUIREMENT
install() { $python -m pip install --quiet --root-user-action ignore --no-index --no-build-isolation --no-deps --no-cache-dir --target "$@"; }

cd "$work"
export OPENBLAS_NUM_THREADS=1 # NumPy's idle threads would spin
wheel=$(echo "$checkout"/build/kindred_transfer-*.whl)
install from-wheel "$wheel"
if [[ $wheel =~ -manylinux_2_([0-9]+)_ ]]; then
	needed=$(objdump -T from-wheel/kindred/libkindred.so | grep -oP 'GLIBC_2\.\K\d+' | sort -n | tail -1)
	((needed <= BASH_REMATCH[1])) || { echo "python: ${wheel##*/} needs glibc 2.$needed" >&2 && exit 1; }
fi
export PATH=$work/bin:$PATH PYTHONPATH=$work/from-wheel
tests=(-m pytest --quiet -p no:cacheprovider "$checkout/bindings/python/tests")
$python "${tests[@]}"

if command -v micromamba >/dev/null; then
	current=$("$checkout/scripts/conda-env.sh" current python scikit-learn pandas numpy polars pyarrow pytest)
	loader=()
	if [[ -n $KINDRED_SYSROOT && -z $prebuilt ]]; then
		[[ $wheel == *-manylinux_2_28_* ]] || { echo "python: ${wheel##*/} is not for glibc 2.28" >&2 && exit 1; }
		loader=("$KINDRED_SYSROOT/lib64/ld-2.28.so" --library-path "$KINDRED_SYSROOT/lib64:$current/lib")
	fi
	"${loader[@]}" "$current/bin/python" -c 'import os, pandas, polars, pyarrow, sklearn
print("python:", os.confstr("CS_GNU_LIBC_VERSION"), *(f"{m.__name__} {m.__version__}" for m in (sklearn, pandas, polars, pyarrow)))'
	"${loader[@]}" "$current/bin/python" "${tests[@]}"
else
	echo "python: there is no micromamba, so conda-forge's current libraries and glibc 2.28 are NOT tested"
fi

install from-git "git+file://$checkout#subdirectory=bindings/python"
sed -n '/^```python$/,/^```$/{/^```/d;p}' "$checkout/docs/python.md" >page.py
echo "assert '/from-git/' in kindred.__file__ and kindred.build_info()['backend'] == '$backend'" >>page.py
PYTHONPATH=$work/from-git $python -W error::UserWarning page.py >/dev/null
echo "python: the code of docs/python.md runs"
