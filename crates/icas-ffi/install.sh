#!/bin/sh
# Installs libicas, icas.h and icas.pc, once cargo has built the library.
#
#     cargo build --release -p icas-ffi
#     PREFIX=/usr/local crates/icas-ffi/install.sh target/release
#
# PREFIX (/usr/local) and LIBDIR (PREFIX/lib) say where the files will be used. DESTDIR is put in
# front of both, for staging.
set -eu

fail() {
    echo "error: $1" >&2
    exit 1
}

[ $# -eq 1 ] || fail "give the folder that holds the built libicas.a, such as target/release"
built=$1
crate=$(dirname "$0")
prefix=${PREFIX:-/usr/local}
libdir=${LIBDIR:-$prefix/lib}
for folder in "$prefix" "$libdir"; do
    case $folder in
    /*) ;;
    *) fail "PREFIX and LIBDIR must be absolute paths, not $folder" ;;
    esac
done

abi=$(sed -n 's/^const ABI: u32 = \(.*\);$/\1/p' "$crate/build.rs")
version=$(sed -n 's/^#define ICAS_VERSION "\(.*\)"$/\1/p' "$crate/include/icas.h")
# `private` is what Rust's standard library needs beyond what the C compiler links by itself.
case $(uname -s) in
Linux) shared=libicas.so soname=libicas.so.$abi private="-lutil -lrt -lpthread -lm -ldl" ;;
Darwin) shared=libicas.dylib soname=libicas.$abi.dylib private="-liconv -lm" ;;
*BSD | DragonFly) shared=libicas.so soname=libicas.so.$abi private="-lexecinfo -lutil -lpthread -lm" ;;
*) fail "on this system, copy include/icas.h and the libraries in $built by hand" ;;
esac
for library in libicas.a "$shared"; do
    [ -f "$built/$library" ] || fail "there is no $built/$library; run cargo build --release -p icas-ffi"
done
# Little CMS is inside the library, unless the build found one on the system.
if grep -q 'liblcms2\.' "$built/$shared"; then
    private="$(pkg-config --static --libs lcms2) $private"
fi

# A path as pkg-config reads it, and then any text as a replacement for sed.
path() { printf '%s\n' "$1" | sed 's/[\\ #"'\'']/\\&/g'; }
literal() { printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'; }

lib=${DESTDIR:-}$libdir
include=${DESTDIR:-}$prefix/include
install -d "$lib/pkgconfig" "$include"
install -m 644 "$crate/include/icas.h" "$include"
install -m 644 "$built/libicas.a" "$lib"
install -m 755 "$built/$shared" "$lib/$soname"
ln -sf "$soname" "$lib/$shared"
sed -e "s|@PREFIX@|$(literal "$(path "$prefix")")|" -e "s|@LIBDIR@|$(literal "$(path "$libdir")")|" \
    -e "s|@VERSION@|$version|" -e "s|@PRIVATE@|$(literal "$private")|" \
    "$crate/icas.pc.in" >"$lib/pkgconfig/icas.pc"
chmod 644 "$lib/pkgconfig/icas.pc"
