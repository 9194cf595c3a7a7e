//! Agreement with ImageMagick, on the reference images and on forms that other tools write.

use std::process::Command;

use super::*;

/// The greatest mean and single difference, in levels of 255.
type Tolerance = (f64, f32);
const EXACT: Tolerance = (0.01, 0.01);
/// Compositing and palettes round to the depth of the image.
const ROUNDED: Tolerance = (0.51, 1.01);
/// Decoders differ in their cosine transforms and in how they spread chroma.
const LOSSY: Tolerance = (1.0, 12.0);

/// Runs a command, whose words are separated by spaces, in a folder.
fn run(folder: &Path, command: &str) {
    let mut words = command.split_whitespace();
    let program = words.next().unwrap();
    let output = Command::new(program)
        .args(words)
        .current_dir(folder)
        .output();
    let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// The first page as ImageMagick decodes it, composited here.
fn magick_levels(path: &Path, color: Color) -> Vec<f32> {
    let (space, format, stored, paper) = match color {
        Color::Cmyk => ("CMYK", "cmyka:-", 5, 0.0),
        _ => ("sRGB", "rgba:-", 4, 255.0),
    };
    let output = Command::new("convert")
        .arg(format!("{}[0]", path.display()))
        // Keeps it from applying a gamma chunk, which we hand on as a profile.
        .args(["-set", "colorspace", space])
        .args(["-auto-orient", "-depth", "16", "-endian", "MSB"])
        .args(["-define", "quantum:format=unsigned", format])
        .output()
        .expect("ImageMagick's convert");
    let words = output.stdout.as_chunks().0.iter();
    let levels: Vec<f32> = words
        .map(|w| f32::from(u16::from_be_bytes(*w)) / 257.0)
        .collect();
    let pixels = levels.chunks_exact(stored).flat_map(|pixel| {
        let alpha = pixel[stored - 1] / 255.0;
        pixel[..color.channels()]
            .iter()
            .map(move |v| v * alpha + paper * (1.0 - alpha))
    });
    pixels.collect()
}

/// What is wrong, if our reading of `ours` is not ImageMagick's reading of `theirs`.
fn disagreement(ours: &Path, theirs: &Path, tolerance: Tolerance) -> Option<String> {
    let picture = match read_file(ours, &ReadOptions::default()) {
        Ok(picture) => picture,
        Err(error) => return Some(error.to_string()),
    };
    let (mean, most) = difference(
        &picture.levels(),
        &magick_levels(theirs, picture.info.color),
    );
    (mean > tolerance.0 || most > tolerance.1).then(|| format!("mean {mean:.2}, most {most:.2}"))
}

fn reference_images(folder: &str) -> Vec<PathBuf> {
    let data = std::env::var_os("ICAS_REFERENCE_DATA").expect("ICAS_REFERENCE_DATA");
    images_in(&Path::new(&data).join("formats").join(folder))
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA, convert and tiff2rgba"]
fn every_reference_image_agrees_with_imagemagick() {
    // ImageMagick 6 and libvips both garble these two, so libtiff decodes them first.
    const THROUGH_LIBTIFF: [&str; 2] = ["dscf0013.tif", "minisblack-2c-8b-alpha.tiff"];
    let folder = tempfile::tempdir().unwrap();
    let mut faults = Vec::new();
    for path in ["exif", "pngsuite", "tiff"]
        .into_iter()
        .flat_map(reference_images)
    {
        let name = path.file_name().unwrap().to_str().unwrap();
        let mut theirs = path.clone();
        if THROUGH_LIBTIFF.contains(&name) {
            std::fs::write(folder.path().join(name), std::fs::read(&path).unwrap()).unwrap();
            run(folder.path(), &format!("tiff2rgba {name} rgba.tif"));
            theirs = folder.path().join("rgba.tif");
        }
        let lossy = name.contains("jpg") || name.contains("jpeg");
        let fault = disagreement(&path, &theirs, if lossy { LOSSY } else { ROUNDED });
        faults.extend(fault.map(|fault| format!("{name}: {fault}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA and convert"]
fn photoshop_s_own_files_are_read() {
    for path in reference_images("photoshop") {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".txt") {
            continue;
        }
        let picture = read_file(&path, &ReadOptions::default()).unwrap();
        if name == "cmyk-spot.psd" {
            let names = picture.info.spots.iter().map(|spot| &spot.name);
            assert!(names.eq(["blue", "fluorescent pink", "yellow"]));
        }
        // ImageMagick 6 refuses these, gives them other meanings, or takes a selection for alpha.
        let unlike = ["index", "lab", "multi", "32bit", "300dpi", "rgba", "spot"];
        if !unlike.iter().any(|word| name.contains(word)) {
            assert_eq!(disagreement(&path, &path, ROUNDED), None, "{name}");
        }
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn the_eight_exif_files_come_out_the_same_way_up() {
    let open = |path: &PathBuf| read_file(path, &ReadOptions::default()).unwrap();
    let pictures: Vec<_> = reference_images("exif").iter().map(open).collect();
    assert_eq!(pictures.len(), 8);
    let first = pictures[0].levels();
    for picture in &pictures[1..] {
        assert_eq!(picture.info.width, pictures[0].info.width);
        // Each shows its own number, so they are not identical.
        let (mean, _) = difference(&picture.levels(), &first);
        assert!(mean < 4.0, "{mean}");
    }
}

/// A folder of source pictures with awkward sizes, and the faults found in forms made of them.
struct Forms {
    folder: tempfile::TempDir,
    faults: Vec<String>,
}

impl Forms {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for command in [
            "convert -seed 1 -size 101x75 plasma: -blur 0x1 -depth 16 -compress none rgb16.tif",
            "convert rgb16.tif -depth 8 rgb.tif",
            "convert rgb.tif rgb.ppm",
            "convert rgb.tif -colorspace Gray -depth 8 gray.tif",
            "convert rgb.tif -colorspace CMYK -depth 8 cmyk.tif",
            "convert rgb16.tif ( -size 101x75 gradient: ) -compose CopyOpacity -composite rgba.tif",
            "convert gray.tif -resize 3001x75! -monochrome -depth 1 bilevel.tif",
        ] {
            run(folder.path(), command);
        }
        let faults = Vec::new();
        Self { folder, faults }
    }

    /// Makes the file `out`, or one with `out` as its stem, and compares it with `reference`.
    fn check_against(&mut self, reference: Option<&str>, command: &str, tolerance: Tolerance) {
        let folder = self.folder.path();
        run(folder, command);
        let name = command
            .split([' ', ':', '['])
            .find(|word| word.starts_with("out."));
        let out = folder.join(name.unwrap());
        let theirs = reference.map_or(out.clone(), |name| folder.join(name));
        let fault = disagreement(&out, &theirs, tolerance);
        self.faults
            .extend(fault.map(|fault| format!("{command}: {fault}")));
    }

    fn check(&mut self, command: &str, tolerance: Tolerance) {
        self.check_against(None, command, tolerance);
    }

    fn finish(self) {
        assert!(self.faults.is_empty(), "{:#?}", self.faults);
    }
}

#[test]
#[ignore = "needs convert and tiffcp"]
fn tiff_as_libtiff_writes_it() {
    let mut forms = Forms::new();
    let mut copy = |source: &str, options: &str| {
        forms.check_against(
            Some(source),
            &format!("tiffcp {options} {source} out.tif"),
            EXACT,
        );
    };
    for codec in ["none", "lzw", "lzw:2", "zip", "zip:2", "packbits"] {
        copy("rgb16.tif", &format!("-c {codec} -B -r 7"));
        copy("rgb16.tif", &format!("-c {codec} -8 -t -w 32 -l 48"));
        copy(
            "cmyk.tif",
            &format!("-c {codec} -8 -B -p separate -t -w 16 -l 16"),
        );
        copy(
            "rgb.tif",
            &format!("-c {codec} -p separate -f lsb2msb -r 1000"),
        );
    }
    for codec in [
        "g3:1d",
        "g3:1d:fill",
        "g3:2d",
        "g3:2d:fill",
        "g4",
        "packbits",
    ] {
        for layout in ["-r 1000", "-r 8 -f lsb2msb", "-t -w 256 -l 32"] {
            copy("bilevel.tif", &format!("-c {codec} {layout}"));
        }
    }
    for layout in ["-r 16", "-r 1008", "-t -w 32 -l 32"] {
        for source in [
            "jpeg rgb.tif",
            "jpeg:r rgb.tif",
            "jpeg gray.tif",
            "jpeg:r cmyk.tif",
            "jpeg:r -p separate cmyk.tif",
        ] {
            run(
                forms.folder.path(),
                &format!("tiffcp {layout} -c {source} out.tif"),
            );
            // ImageMagick 6 loses the black of tiled CMYK, so it is given plain strips.
            let unpack = "tiffcp -c none -s out.tif plain.tif";
            forms.check_against(Some("plain.tif"), unpack, LOSSY);
        }
    }
    forms.finish();
}

#[test]
#[ignore = "needs convert"]
fn tiff_and_png_as_imagemagick_writes_them() {
    let mut forms = Forms::new();
    for depth in [1, 2, 3, 4, 6, 10, 12, 14, 16] {
        for options in [
            "-endian MSB",
            "-interlace plane",
            "-colorspace Gray",
            "-colors 2",
        ] {
            forms.check(
                &format!("convert rgb16.tif {options} -depth {depth} out.tif"),
                ROUNDED,
            );
        }
    }
    for depth in [16, 32, 64] {
        for options in [
            "-compress zip -define tiff:predictor=3",
            "-define tiff:predictor=1 -define tiff:endian=msb",
        ] {
            let float = format!("-define quantum:format=floating-point -depth {depth}");
            let command = format!("convert rgb16.tif {float} -compress lzw {options} out.tif");
            forms.check_against(Some("rgb16.tif"), &command, (0.1, 0.2));
        }
    }
    for options in ["", "-depth 8", "-colorspace Gray", "-interlace plane"] {
        for alpha in ["associated", "unassociated"] {
            let command = format!("convert rgba.tif {options} -define tiff:alpha={alpha} out.tif");
            forms.check(&command, ROUNDED);
        }
        forms.check(&format!("convert rgba.tif {options} out.png"), ROUNDED);
    }
    forms.check("convert rgba.tif -colorspace CMYK out.tif", ROUNDED);
    for corner in [
        "top-right",
        "bottom-right",
        "left-top",
        "right-top",
        "left-bottom",
    ] {
        forms.check(
            &format!("convert rgb16.tif -orient {corner} out.tif"),
            EXACT,
        );
    }
    forms.finish();
}

#[test]
#[ignore = "needs convert and vips"]
fn lab_tiff_agrees_with_libvips() {
    let forms = Forms::new();
    let folder = forms.folder.path();
    run(folder, "vips colourspace rgb.tif float.tif lab");
    let open = |name| read_file(&folder.join(name), &ReadOptions::default()).unwrap();
    let lab = open("float.tif").floats();
    let encode = |p: &[f32; 3]| [p[0] * 2.55, p[1] + 128.0, p[2] + 128.0];
    let expected: Vec<f32> = lab.as_chunks().0.iter().flat_map(encode).collect();
    for (space, tolerance) in [("labs", 0.02), ("labq", 1.0)] {
        run(
            folder,
            &format!("vips colourspace float.tif out.tif {space}"),
        );
        let picture = open("out.tif");
        assert_eq!(picture.info.color, Color::Lab);
        let (_, most) = difference(&picture.levels(), &expected);
        assert!(most <= tolerance, "{space}: {most}");
    }
}

#[test]
#[ignore = "needs convert, cjpeg and vips"]
fn jpeg_as_libjpeg_writes_it() {
    let mut forms = Forms::new();
    for sampling in ["1x1", "2x1", "1x2", "2x2", "4x1", "4x2", "2x2,2x1,1x2"] {
        for mode in [
            "",
            "-progressive",
            "-restart 3B",
            "-progressive -restart 1",
            "-rgb",
            "-grayscale",
            "-grayscale -progressive",
        ] {
            let command =
                format!("cjpeg -quality 90 -sample {sampling} {mode} -outfile out.jpg rgb.ppm");
            forms.check(&command, LOSSY);
        }
    }
    for mode in ["", "-interlace plane"] {
        for sampling in ["1x1", "2x2", "2x2,1x1,1x1,2x2"] {
            let command = format!("convert cmyk.tif {mode} -sampling-factor {sampling} out.jpg");
            forms.check(&command, LOSSY);
        }
    }
    forms.check("vips copy cmyk.tif out.jpg[Q=95]", LOSSY);
    forms.check("vips copy cmyk.tif out.jpg[interlace]", LOSSY);
    forms.finish();
}

#[test]
#[ignore = "needs convert and cwebp"]
fn webp_as_libwebp_writes_it() {
    let mut forms = Forms::new();
    for source in ["rgb", "rgba"] {
        run(
            forms.folder.path(),
            &format!("convert {source}.tif -depth 8 in.png"),
        );
        forms.check("cwebp -lossless in.png -o out.webp", ROUNDED);
        forms.check("cwebp -q 80 in.png -o out.webp", ROUNDED);
    }
    forms.finish();
}
