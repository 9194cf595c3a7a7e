#!/usr/bin/env bash
# Remakes the pictures of docs/method.md: every hue under each intent, and the plates of each black mode.
# Needs ImageMagick and the DejaVu fonts. ICAS_SEP names a built icas-sep.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
icas=$(realpath "${ICAS_SEP:-$root/target/release/icas-sep}")
# shellcheck source=tools/common.sh
source "$root/tools/common.sh"
make_scratch
cd "$scratch"

# sheet NAME ARGUMENTS...: labelled pictures side by side, in docs/images.
sheet() {
    name=$1
    shift
    montage -font DejaVu-Sans -pointsize 14 -bordercolor '#d0d0d0' -border 1 "$@" sheet.png
    convert sheet.png -strip -depth 8 -define png:compression-level=9 "$root/docs/images/$name.png"
}

# Hue runs across, and lightness from white down to black.
convert \( -size 160x280 gradient:black-white -rotate 90 \) -size 280x160 xc:white gradient:white-black \
    -set colorspace HSL -combine -set colorspace HSL -colorspace sRGB -strip PNG24:hues.png
set -- -label 'the sRGB original' hues.png
count=0
for options in '--intent relative' --no-bpc '--intent perceptual' '--intent saturation' '--intent absolute'; do
    count=$((count + 1))
    # shellcheck disable=SC2086 # A flag and its value are two words.
    "$icas" separate hues.png -o "$count.tif" --proof "$count.png" --quiet $options
    set -- "$@" -label "$options" "$count.png"
done
sheet intents "$@" -tile 3x2 -geometry +6+6

convert "$root/testdata/coffee.png" -resize 210x -strip PNG24:photo.png
set --
for black in min-ink heavy medium light; do
    "$icas" separate photo.png -o "$black.tif" --plates --black "$black" --quiet
    for ink in Cyan Magenta Yellow Black; do
        set -- "$@" -label "$black: $ink" "$black($ink).tif"
    done
done
sheet black-modes "$@" -tile 4x4 -geometry +4+4
