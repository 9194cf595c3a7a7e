#!/bin/sh
# Writes the small synthetic images in this folder, which the tests of image input read and mutate.
# Needs ImageMagick, libtiff-tools, libjpeg-turbo-progs, libvips-tools, webp and Python's Pillow.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
rgb=$work/rgb.tif

convert -seed 1 -size 37x27 plasma: -blur 0x1 -depth 8 -compress none "$rgb"
convert "$rgb" "$work/rgb.ppm"
convert "$rgb" -colorspace CMYK -depth 8 -compress none cmyk.tif
convert "$rgb" -resize 91x27! -monochrome -depth 1 bilevel.tif
convert "$rgb" \( -size 37x27 gradient: \) -compose CopyOpacity -composite -depth 8 -strip alpha.png
convert "$rgb" -colors 9 -interlace PNG -density 300 -units PixelsPerInch -strip palette.png

tiffcp -c lzw:2 -B -r 5 "$rgb" lzw.tif
tiffcp -c zip -8 -t -w 16 -l 16 -p separate "$rgb" tiles.tif
tiffcp -c jpeg -r 16 "$rgb" jpeg.tif
tiffcp -c g3:1d bilevel.tif fax-g3.tif
tiffcp -c g3:2d:fill -f lsb2msb -r 9 bilevel.tif fax-g3-2d.tif
tiffcp -c g4 bilevel.tif fax-g4.tif
python3 -c 'from PIL import Image; Image.open("bilevel.tif").save("fax-rle.tif", compression="tiff_ccitt")'
convert "$rgb" -colors 9 -depth 4 -compress rle -orient right-top palette.tif
convert alpha.png -resize 9x7 -depth 32 -define quantum:format=floating-point \
    -compress zip -define tiff:predictor=3 float.tif
convert "$rgb" -resize 9x7 -colorspace Lab -depth 16 lab.tif
convert "$rgb" -resize 9x7 -colorspace YCbCr ycbcr.tif

cjpeg -quality 90 -outfile baseline.jpg "$work/rgb.ppm"
jpegtran -progressive -outfile progressive.jpg baseline.jpg
jpegtran -restart 2B -outfile restarts.jpg baseline.jpg
jpegtran -arithmetic -restart 2B -outfile arithmetic.jpg baseline.jpg
jpegtran -arithmetic -progressive -outfile arithmetic-progressive.jpg baseline.jpg
echo '1 2; 0;' >"$work/scans"
jpegtran -scans "$work/scans" -outfile scans.jpg baseline.jpg
djpeg baseline.jpg | convert - -strip baseline-by-libjpeg.png
convert cmyk.tif -quality 95 ycck.jpg
vips copy cmyk.tif 'cmyk.jpg[Q=95,strip]'

cwebp -quiet -lossless -exact alpha.png -o alpha.webp
cwebp -quiet alpha.png -o lossy.webp
convert -size 4x4 xc:red "$work/1.png"
convert -size 4x4 xc:blue "$work/2.png"
img2webp "$work/1.png" "$work/2.png" -o frames.webp

convert palette.png palette.bmp
convert alpha.png alpha.bmp
convert palette.png palette.gif
convert "$work/1.png" "$work/2.png" frames.gif
convert lzw.tif -compress rle rgb.psd
convert cmyk.tif -depth 16 -compress rle cmyk.psb
