#!/usr/bin/env bash
# Makes the archives of a release and its wheel, then unpacks each in an empty folder and runs it from there.
#
#     tools/release.sh [linux] [arm] [windows]
#
# Without arguments it makes all three, in target/dist. It needs Debian 12 on x86-64, and installs
# what else it uses; tools/platforms.sh has the details. Run .ci/run first.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tools/common.sh
source tools/platforms.sh
root=$PWD
dist=$root/target/dist

declare -A labels=([linux]=linux-x86_64 [arm]=linux-arm64 [windows]=windows-x86_64)
declare -A tool_prefixes=([linux]='' [arm]=aarch64-linux-gnu- [windows]=x86_64-w64-mingw32-)
platforms=("$@")
[[ $# -gt 0 ]] || platforms=(linux arm windows)
for platform in "${platforms[@]}"; do
    [[ -v labels[$platform] ]] || fail "give linux, arm or windows, not $platform"
done
version=$(version)
grep -qF "#define ICAS_VERSION \"$version\"" crates/icas-ffi/include/icas.h ||
    fail "icas.h is not of version $version; its first lines say how to regenerate it"
make_scratch
prepare_platforms

# gather PLATFORM FOLDER: everything that goes into an archive.
gather() {
    local built program strip=${tool_prefixes[$1]}strip
    program=$2/bin/$(program_name "$1")
    built=$(built_for "$1")
    mkdir -p "$2"/{bin,include,lib,share/man/man1,share/completions}
    "$strip" -o "$program" "$built/$(program_name "$1")"
    if [[ $1 == windows ]]; then
        "$strip" --strip-unneeded -o "$2/bin/icas.dll" "$built/icas.dll"
        cp "$built"/libicas.{a,dll.a} "$2/lib"
        cp crates/icas-ffi/include/icas.h "$2/include"
    else
        PREFIX=$2 crates/icas-ffi/install.sh "$built"
        "$strip" --strip-unneeded "$2/lib/libicas.so"
        # The archive may be unpacked anywhere.
        # shellcheck disable=SC2016
        sed -i -e 's|^prefix=.*|prefix=${pcfiledir}/../..|' -e 's|^libdir=.*|libdir=${prefix}/lib|' \
            "$2/lib/pkgconfig/icas.pc"
    fi
    "$strip" --strip-debug "$2/lib/libicas.a"

    run_on "$1" "$program" man >"$2/share/man/man1/icas-sep.1"
    local pair
    for pair in bash:icas-sep.bash zsh:_icas-sep fish:icas-sep.fish powershell:icas-sep.ps1; do
        run_on "$1" "$program" completions "${pair%:*}" >"$2/share/completions/${pair#*:}"
    done
    git ls-files -z '*.md' LICENSE-* docs crates/icas-ffi/examples ':!crates/*.md' ':!testdata' |
        xargs -0 cp --parents -t "$2"

    local runtimes=("Rust's standard library=$rust/share/doc/libstd-rust-web-dev/copyright")
    [[ $1 != windows ]] || runtimes+=(
        "The MinGW-w64 runtime=/usr/share/doc/mingw-w64-common/copyright"
        "The GCC runtime library=/usr/share/doc/gcc-mingw-w64-base/copyright"
    )
    tools/licenses.py "${triples[$1]}" "${runtimes[@]}" >"$2/THIRD-PARTY-LICENSES.txt"
}

# try PLATFORM ARCHIVE: the main job, from the command line and from C, with nothing else at hand.
try() (
    mkdir "$scratch/try-$1"
    cd "$scratch/try-$1"
    if [[ $1 == windows ]]; then python3 -m zipfile --extract "$2" .; else tar -xf "$2"; fi
    cd icas-*
    export ICAS_CACHE_DIR=cache
    cp "$root/testdata/coffee.png" photo.png
    program=bin/$(program_name "$1")
    [[ $(run_on "$1" "$program" --version) == *" $version"* ]] || fail "$2 holds another version"
    run_on "$1" "$program" separate photo.png -o photo.tif
    test -s photo.tif
    for file in share/man/man1/* share/completions/*; do
        grep -q separate "$file" || fail "$file is not what it should be"
    done

    # The first C program of the integration guide.
    awk '/^```$/ && inside { exit } inside; /^```c$/ { inside = 1 }' docs/integration.md >guide.c
    # shellcheck disable=SC2016
    "${tool_prefixes[$1]}gcc" guide.c -I include -L lib -licas -Wl,-rpath,'$ORIGIN/../lib' -o bin/guide.exe
    run_on "$1" bin/guide.exe | grep Magenta
)

# wheel LICENCES: builds the Python package for this machine, and tries it in a new environment.
wheel() (
    cp "$1" crates/icas-py
    trap 'rm "$root/crates/icas-py/THIRD-PARTY-LICENSES.txt"' EXIT
    mkdir "$scratch/wheel"
    cd "$scratch/wheel"
    python3 -m venv python
    python/bin/pip install --quiet maturin
    # A quick wheel is kept out of the release: its name could not say what it is.
    options=(--release)
    [[ -z ${ICAS_QUICK:-} ]] || options=()
    LCMS2_STATIC=1 python/bin/maturin build "${options[@]}" --locked --out . \
        --manifest-path "$root/crates/icas-py/Cargo.toml"
    python/bin/pip install --quiet icas-*.whl
    cp "$root/testdata/coffee.png" photo.png
    python/bin/icas-sep separate photo.png -o command.tif --no-cache
    python/bin/python -c 'import icas; icas.separate("photo.png", "python.tif", no_cache=True)'
    cmp command.tif python.tif
    [[ -n ${ICAS_QUICK:-} ]] || mv icas-*.whl "$dist"
)

mkdir -p "$dist"
for platform in "${platforms[@]}"; do
    name=icas-$version-${labels[$platform]}${ICAS_QUICK:+-quick}
    step "$name: build"
    build_for "$platform"
    gather "$platform" "$scratch/$name"
    if [[ $platform == windows ]]; then
        archive=$scratch/$name.zip
        (cd "$scratch" && python3 -m zipfile --create "$archive" "$name")
    else
        archive=$scratch/$name.tar.gz
        tar -C "$scratch" --owner=0 --group=0 --sort=name -czf "$archive" "$name"
    fi
    step "$name: unpack and run"
    try "$platform" "$archive"
    mv "$archive" "$dist"
    if [[ $platform == linux ]]; then
        step "$name: the wheel"
        wheel "$scratch/$name/THIRD-PARTY-LICENSES.txt"
    fi
done
cd "$dist"
sha256sum "icas-$version-"* | tee SHA256SUMS
