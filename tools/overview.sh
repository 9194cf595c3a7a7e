#!/usr/bin/env bash
# Remakes docs/images/overview.png: a soft proof, its seven plates and the press's CaS diagram.
# Needs ImageMagick, libvips-tools and the DejaVu fonts. ICAS_SEP names a built icas-sep.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
icas=$(realpath "${ICAS_SEP:-$root/target/release/icas-sep}")
# shellcheck source=tools/common.sh
source "$root/tools/common.sh"
make_scratch
cd "$scratch"

# The photograph has few hues, so a strip of them all goes beneath it to show every plate at work.
convert -size 40x600 gradient:black-white -rotate 90 -size 600x40 xc:white xc:'gray(50%)' \
    -set colorspace HSL -combine -set colorspace HSL -colorspace sRGB strip.png
convert "$root/testdata/coffee.png" -crop 600x360+0+10 +repage strip.png -append -strip PNG24:job.png

"$icas" separate job.png -o job.tif --press fogra55 --plates --proof proof.png --quiet
"$icas" inspect fogra55 -o cas.svg --json > press.json

# The JSON gives each ink's name, and later its colour.
set --
awk -F'"' '$2 == "name" { ink = $4 } $2 == "srgb" { print ink "=" $4 }' press.json > inks.txt
while read -r pair; do
    ink=${pair%=*}
    convert "job($ink).tif" -colorspace sRGB -type TrueColor +level-colors "${pair#*=},white" "$ink.png"
    set -- "$@" -label "$ink" "$ink.png"
done < inks.txt
montage -font DejaVu-Sans -pointsize 14 "$@" -tile 7x1 -geometry 126x84+5+0 \
    -bordercolor '#d0d0d0' -border 1 plates.png

vips copy 'cas.svg[scale=0.64]' cas.png
mkdir -p "$root/docs/images"
convert -background white -gravity center \( proof.png -resize 468x312 -extent 540x442 cas.png +append \) \
    plates.png -append -bordercolor white -border 10 -strip -depth 8 \
    -define png:compression-level=9 "PNG24:$root/docs/images/overview.png"
