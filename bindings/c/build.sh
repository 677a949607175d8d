#!/usr/bin/env bash
# Usage: build.sh OUTPUT
#
# Builds the library of kindred.h as the file OUTPUT, with Go and a C compiler. It installs nothing.
# The licences of others' code in it go beside it: those of NAME.so in NAME.NOTICES.
#
#   KINDRED_BACKEND  auto, the default, uses OpenBLAS if it is there and otherwise pure Go; or openblas, or purego
#   KINDRED_LIBRARY  a library that this script has already built, which is then only copied
#   KINDRED_SYSROOT  on Linux, the root of an older glibc to link against, so that the library runs on older systems
set -euo pipefail

output=${1:?name the file to build}
[[ $output == /* ]] || output=$PWD/$output
notices=${output%.so}.NOTICES
mkdir -p "$(dirname "$output")"
if [[ -n ${KINDRED_LIBRARY:-} ]]; then
	echo "kindred: using the library $KINDRED_LIBRARY" >&2
	[[ ! $KINDRED_LIBRARY -ef $output ]] || exit 0
	rm -f "$output" "$notices"
	cp "$KINDRED_LIBRARY" "$output"
	cp "${KINDRED_LIBRARY%.so}.NOTICES" "$notices" || echo "kindred: do not pass this build on without those licences" >&2
	exit 0
fi

cd "$(dirname "$0")/../.."
export CGO_ENABLED=1 GOWORK=off
backend=$(bash scripts/backend.sh "${KINDRED_BACKEND:-auto}" --no-install)
read -ra cc <<<"$(go env CC)"
if ! command -v "${cc[0]}" >/dev/null; then
	echo "kindred: the library needs a C compiler, and ${cc[0]} is not on the PATH" >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
shopt -s nullglob
exec 3>&2 # for messages that a silenced attempt must still give

# In mode c-shared, go runs cgo again on every dependency, cached or not, to look for a header. On Linux,
# mode pie compiles the same code without doing so, and only the linker need be told the difference.
mode=c-shared
[[ $(go env GOOS) != linux ]] || mode=pie

# Usage: link GO-LINKER-FLAGS C-LINKER-FLAGS. Only those differ between builds, so that all share Go's cache.
link() {
	go build -trimpath -buildmode=$mode -tags "${backend#openblas}" -o "$work/library" \
		-ldflags "-buildmode=c-shared -s -w $1 -extldflags '$2'" ./bindings/c
}

leave_out() { printf ' -Wl,--wrap=%s,--defsym=__wrap_%s=kindred_unreachable' "$1" "$1"; }

# It is the linker that picks the versions of glibc's functions, so nothing need be compiled again. Package net, which
# a dependency imports and nothing calls, wants res_search, which had another name before glibc 2.34.
link_to_sysroot() {
	local root=$KINDRED_SYSROOT
	link "$1" "--sysroot=$root -B$root/usr/lib64 -L$root/usr/lib64 $2 -Wl,--no-undefined $(leave_out res_search)"
}

# Usage: build GO-LINKER-FLAGS C-LINKER-FLAGS
build() {
	local status=0
	bash bindings/c/notices.sh "${backend#openblas}" "$work"/*.a >"$work/notices" 2>&3 &
	if [[ -z ${KINDRED_SYSROOT:-} ]]; then
		link "$@" || status=$?
	elif ! link_to_sysroot "$@"; then
		echo "kindred: the library could not be linked against $KINDRED_SYSROOT, so it needs this system's glibc" >&3
		link "$@" || status=$?
	fi
	wait $! && return $status
}

# A copy of OpenBLAS inside the library shares no threads and no symbols with NumPy's or R's, and need not be installed
# where the library runs. The linker looks first in a folder that has only the static libraries.
build_with_own_openblas() {
	[[ $(go env GOOS) == linux ]] || return 1
	local libraries= archive
	for name in lapacke tmglib openblas gfortran quadmath; do # not every system has, or needs, all of them
		archive=$("${cc[@]}" -print-file-name=lib$name.a)
		[[ ! -f $archive ]] || { ln -s "$archive" "$work/" && libraries+=" -l$name"; }
	done
	[[ -f $work/libopenblas.a && -f $work/liblapacke.a ]] || return 1

	# Go's thread-local storage must fit in a small reserve, which the buffers of the threaded gemv would overflow.
	# The copy is held to one thread, so those functions are left out.
	for name in {s,d,c,z}gemv_thread_{n,t,r,c,o,u,s,d}; do
		libraries+=$(leave_out "$name")
	done
	build "-X main.linkage=private" "-L$work $libraries -lm -Wl,--exclude-libs,ALL,--gc-sections,--no-undefined" && loads
}

loads() {
	"${cc[@]}" -x c - -o "$work/load" -ldl <<-'END' && "$work/load" "$work/library"
		#include <dlfcn.h>
		#include <unistd.h>
		int main(int count, char **words) { _exit(!dlopen(words[count - 1], RTLD_NOW)); }
	END
}

if [[ $backend == purego ]]; then
	build "-X main.asked=${KINDRED_BACKEND:-auto}" ""
elif ! build_with_own_openblas 2>/dev/null; then
	echo "kindred: OpenBLAS could not be linked statically, so it has one thread for the whole process during a fit" >&2
	rm -f "$work"/*.a
	KINDRED_SYSROOT= build "" "" # the shared one needs this system's glibc
fi
rm -f "$output" # a process may have it mapped
mv "$work/library" "$output"
mv "$work/notices" "$notices"
