#!/usr/bin/env bash
# Remakes docs/images/traps.png: a detail of the sample flyer out of register, without and with traps.
# Needs ImageMagick. ICAS_SEP names a built icas-sep.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
icas=$(realpath "${ICAS_SEP:-$root/target/release/icas-sep}")
# shellcheck source=tools/common.sh
source "$root/tools/common.sh"
make_scratch
cd "$scratch"

# detail NAME FLAG...: the edge of the orange panel, and the type on its tint.
detail() {
    "$icas" separate "$root/testdata/flyer.pdf" -o "$1.tif" --plates --skip-guides --dpi 508 -q "${@:2}"
    "$icas" proof "$1("*.tif -o "$1.png" --misregister 0.1mm -q
    convert \( "$1.png" -crop 220x70+200+1370 +repage \) \( "$1.png" -crop 220x90+220+2350 +repage \) \
        -append -scale 200% -bordercolor white -border 8 "$1-detail.png"
}

detail plain
detail trapped --trap 0.1mm
convert plain-detail.png trapped-detail.png +append -strip "PNG24:$root/docs/images/traps.png"
