# shellcheck shell=bash
# Builds icas for other systems on Debian 12 x86-64, and runs it there under QEMU or Wine.
# .ci/cross and tools/release.sh source this from the workspace's root, after common.sh.
#
# A platform is `linux`, `arm`, `windows` or `mac`. The compiler is Debian's rustc-web, since it comes
# with a standard library for ARM and with the source from which to build one for the others. It is
# unpacked and not installed, so the system's own Rust stays as it is.
#
# ICAS_CROSS_DIR  Holds that compiler, Wine's files and the builds. Default: target/cross.
# ICAS_QUICK=1    Optimises only what the checks would wait for. Not for programs that are given out.

cross=$(realpath -m "${ICAS_CROSS_DIR:-target/cross}")
rust=$cross/rust/usr
declare -A triples=(
    [linux]=x86_64-unknown-linux-gnu
    [arm]=aarch64-unknown-linux-gnu
    [windows]=x86_64-pc-windows-gnu
    [mac]=aarch64-apple-darwin
)
arm_libraries=/usr/aarch64-linux-gnu

# Wine takes the encoding of file names from the locale. Without the overrides it offers to download
# .NET and a browser, and writes menu entries into the home folder.
in_wine() {
    WINEPREFIX=$cross/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' \
        LC_ALL=C.UTF-8 "$@"
}

# run_on PLATFORM PROGRAM ARGUMENTS...
run_on() {
    case $1 in
    linux) "${@:2}" ;;
    arm) qemu-aarch64 -L "$arm_libraries" "${@:2}" ;;
    windows) in_wine wine "${@:2}" ;;
    *) fail "nothing here can run a program for $1" ;;
    esac
}

# The file name of icas-sep on a platform.
program_name() {
    if [[ $1 == windows ]]; then echo icas-sep.exe; else echo icas-sep; fi
}

# The folder that holds a platform's program and C library.
built_for() {
    echo "$cross/target${ICAS_QUICK:+-quick}/${triples[$1]}/release"
}

# cargo_for PLATFORM COMMAND ARGUMENTS...
cargo_for() (
    platform=$1
    command=$2
    shift 2
    options=(--release --target "${triples[$platform]}")
    export RUSTC=$rust/bin/rustc RUSTDOC=$rust/bin/rustdoc LD_LIBRARY_PATH=$rust/lib/x86_64-linux-gnu
    export CARGO_TARGET_DIR=$cross/target${ICAS_QUICK:+-quick}
    # The bundled Little CMS, so that a download needs nothing else.
    export LCMS2_STATIC=1
    # Building the standard library is not a stable feature of cargo.
    export RUSTC_BOOTSTRAP=1
    case $platform in
    arm)
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L $arm_libraries"
        ;;
    windows) options+=(-Zbuild-std) ;;
    mac)
        # C cannot be compiled without Apple's SDK. A check links nothing, so a compiler and an
        # archiver that write empty files will do.
        options+=(-Zbuild-std)
        export CC_aarch64_apple_darwin=$cross/no-cc AR_aarch64_apple_darwin=$cross/no-ar SDKROOT=$cross
        ;;
    esac
    if [[ -n ${ICAS_QUICK:-} ]]; then
        export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
        levels=(icas-core=3 icas-profile=1 lcms2-sys=1 libm=1 matrixmultiply=1)
        [[ $platform != windows ]] || levels+=(core=3)
        for level in "${levels[@]}"; do
            options+=(--config "profile.release.package.${level%=*}.opt-level=${level#*=}")
        done
    fi
    nice -n 19 "$rust/bin/cargo" "$command" "${options[@]}" "$@"
)

# Builds the program and the C library.
build_for() {
    cargo_for "$1" build --package icas-sep --package icas-ffi
}

# Fetches and prepares whatever is missing. Installing Debian's packages needs root or sudo.
prepare_platforms() {
    install_debian_packages
    local part
    for part in unpack_rust prepare_windows prepare_mac; do
        if [[ ! -e $cross/$part.done ]]; then
            "$part"
            touch "$cross/$part.done"
        fi
    done
}

install_debian_packages() {
    local packages=(
        gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
        gcc-mingw-w64-x86-64-win32 wine wine64
        # What the unpacked rustc and cargo load.
        libcurl4 libgit2-1.5 libllvm22 libssh2-1 llvm-22
    )
    local states as_root=()
    states=$(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>&1 | sort -u) || true
    [[ $states != installed ]] || return 0
    [[ $EUID == 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${packages[@]}"
}

# apt_for ARCHITECTURE PROGRAM ARGUMENTS...: apt with package lists of its own, which needs no root
# and adds no architecture to the system.
apt_for() {
    local state=$cross/apt/$1
    mkdir -p "$state/lists/partial"
    "$2" -qq -o "APT::Architecture=$1" -o "APT::Architectures=$1" -o Dir::State::status=/dev/null \
        -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state" "${@:3}"
}

unpack_rust() (
    step "unpack Debian's Rust into $cross"
    rm -rf "$cross/apt" "$cross/rust"
    mkdir -p "$cross/apt"
    cd "$cross/apt" || exit
    apt_for amd64 apt-get update
    apt_for arm64 apt-get update
    apt_for amd64 apt-get download rustc-web cargo-web rust-web-src libstd-rust-web-dev
    # The compiler's own libraries are in a package that is named after its version.
    exact=$(dpkg-deb --field rustc-web_*.deb Version)
    apt_for amd64 apt-get download "libstd-rust-web-$(cut -d. -f1,2 <<<"$exact")"
    apt_for arm64 apt-get download "libstd-rust-web-dev=$exact"
    for package in ./*.deb; do
        dpkg-deb --extract "$package" "$cross/rust"
    done
    rm -rf "$cross/apt"
)

prepare_windows() {
    step "prepare for Windows"
    # Every program is linked between these two objects, and cargo does not build them with the
    # rest of the standard library.
    local object libraries=$rust/lib/rustlib/${triples[windows]}/lib
    mkdir -p "$libraries"
    for object in rsbegin rsend; do
        RUSTC_BOOTSTRAP=1 LD_LIBRARY_PATH=$rust/lib/x86_64-linux-gnu "$rust/bin/rustc" -O --emit obj \
            --target "${triples[windows]}" -o "$libraries/$object.o" \
            "$rust/lib/rustlib/src/rust/library/rtstartup/$object.rs"
    done
    in_wine wineboot --init
    # Rust gets random numbers from a library that Windows 10 has and Wine 8 lacks. This stand-in
    # goes into Wine's folder only, never into a release.
    cat >"$cross/random.c" <<'C'
#include <windows.h>
#include <bcrypt.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return BCryptGenRandom(NULL, bytes, (ULONG)count, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}
C
    x86_64-w64-mingw32-gcc -shared "$cross/random.c" -lbcrypt \
        -o "$cross/wine/drive_c/windows/system32/bcryptprimitives.dll"
}

prepare_mac() {
    cat >"$cross/no-cc" <<'SH'
#!/bin/sh
while [ $# -gt 1 ]; do
    if [ "$1" = -o ]; then : >"$2"; fi
    shift
done
SH
    cat >"$cross/no-ar" <<'SH'
#!/bin/sh
printf '!<arch>\n' >"$2"
SH
    chmod +x "$cross/no-cc" "$cross/no-ar"
}
