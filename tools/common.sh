# shellcheck shell=bash
# What the checks in .ci and the release script share. They source it.

step() { echo "== $*"; }

fail() {
    echo "error: $*" >&2
    exit 1
}

# Sets `scratch` to an empty folder that goes when the script ends.
make_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
}

# Where cargo builds, which its configuration may have moved.
target_folder() {
    cargo metadata --format-version 1 --no-deps |
        python3 -c 'import json, sys; print(json.load(sys.stdin)["target_directory"])'
}

# The workspace's version.
version() {
    cargo pkgid -p icas-core | sed 's/.*[#@]//'
}
