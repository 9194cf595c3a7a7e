//! Composite TIFF and plates.

use std::collections::BTreeMap;
use std::io::Read;

use super::*;
use crate::output::compress::{Codec, Strip, worst_case};
use crate::output::layout::Layout;
use crate::output::tiff::Directory;

/// The tags of a TIFF or BigTIFF in native byte order, each as a list of numbers.
pub(super) fn tags(file: &[u8]) -> BTreeMap<u16, Vec<usize>> {
    let number = |at: usize, size| match size {
        1 => usize::from(file[at]),
        2 => usize::from(bytemuck::pod_read_unaligned::<u16>(&file[at..at + 2])),
        4 => bytemuck::pod_read_unaligned::<u32>(&file[at..at + 4]) as usize,
        _ => bytemuck::pod_read_unaligned::<u64>(&file[at..at + 8]) as usize,
    };
    let (word, count_size) = if number(2, 2) == 43 { (8, 8) } else { (4, 2) };
    let directory = number(word, word);
    let entry = |index| {
        let at = directory + count_size + index * (4 + 2 * word);
        let count = number(at + 4, word);
        let (size, count) = match number(at + 2, 2) {
            3 => (2, count),
            4 => (4, count),
            5 => (4, 2 * count),
            16 => (8, count),
            _ => (1, count),
        };
        let field = at + 4 + word;
        let start = if size * count <= word {
            field
        } else {
            number(field, word)
        };
        let values = (0..count).map(|index| number(start + index * size, size));
        (number(at, 2) as u16, values.collect())
    };
    (0..number(directory, count_size)).map(entry).collect()
}

pub(super) fn decode(path: &Path, depth: Depth) -> Vec<u16> {
    let file = fs::read(path).unwrap();
    let tags = tags(&file);
    let mut bytes = Vec::new();
    for (&start, &length) in tags[&273].iter().zip(&tags[&279]) {
        let strip = &file[start..start + length];
        match tags[&259][0] {
            1 => bytes.extend_from_slice(strip),
            5 => {
                let mut lzw =
                    weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
                bytes.extend(lzw.decode(strip).unwrap());
            }
            _ => drop(
                flate2::read::ZlibDecoder::new(strip)
                    .read_to_end(&mut bytes)
                    .unwrap(),
            ),
        }
    }
    let mut samples = samples(&bytes, depth, u16::from_ne_bytes);
    if tags.contains_key(&317) {
        let inks = tags[&277][0];
        for row in samples.chunks_mut(tags[&256][0] * inks) {
            for index in inks..row.len() {
                row[index] = row[index].wrapping_add(row[index - inks]) & at_depth(u16::MAX, depth);
            }
        }
    }
    samples
}

fn text(tag: &[usize]) -> String {
    String::from_utf8(tag.iter().map(|&byte| byte as u8).collect()).unwrap()
}

fn tags_of(spec: &Spec) -> BTreeMap<u16, Vec<usize>> {
    let folder = tempfile::tempdir().unwrap();
    let paths = write(&folder.path().join("job.tif"), spec).unwrap();
    tags(&fs::read(&paths[0]).unwrap())
}

/// Writes every depth and compression, and hands each file with its samples to `check`.
fn for_each_file(format: Format, counts: &[usize], check: impl Fn(&Path, Depth, &[u16])) {
    for &count in counts {
        let inks = inks(count);
        for (depth, compression) in DEPTHS
            .into_iter()
            .flat_map(|d| COMPRESSIONS.map(|c| (d, c)))
        {
            let folder = tempfile::tempdir().unwrap();
            let spec = Spec {
                depth,
                compression,
                ..spec(format, &inks)
            };
            let paths = write(&folder.path().join("job.tif"), &spec).unwrap();
            for (ink, path) in paths.iter().enumerate() {
                match format {
                    Format::Plates => check(path, depth, &expected_plate(&spec, ink)),
                    _ => check(path, depth, &expected(&spec, 0..count)),
                }
            }
        }
    }
}

#[test]
fn composites_and_plates_hold_the_inks() {
    let check = |path: &Path, depth, inks: &[u16]| assert!(decode(path, depth) == inks, "{path:?}");
    for_each_file(Format::Tiff, &[4, 7], check);
    for_each_file(Format::Plates, &[5], check);
}

#[test]
fn cmyk_has_its_profile_and_no_extra_tags() {
    let inks = named(&["c", "MAGENTA", "Process Yellow", "K"]);
    let tags = tags_of(&Spec {
        profile: Some(b"odd size!"),
        ..spec(Format::Tiff, &inks)
    });
    assert_eq!((tags[&262][0], tags[&332][0]), (5, 1));
    assert_eq!(text(&tags[&34675]), "odd size!");
    assert_eq!(text(&tags[&337]), "Test press\0");
    assert!(
        [333, 334, 336, 338]
            .iter()
            .all(|tag| !tags.contains_key(tag))
    );
}

#[test]
fn other_ink_sets_are_named_and_have_no_cmyk_profile() {
    for names in [
        &["Black", "Cyan", "Magenta", "Yellow"][..],
        &["Cyan", "Magenta", "Yellow", "Black", "Grün"],
    ] {
        let inks = named(names);
        let tags = tags_of(&Spec {
            profile: Some(b"profile"),
            ..spec(Format::Tiff, &inks)
        });
        assert_eq!((tags[&332][0], tags[&334][0]), (2, names.len()));
        assert_eq!(text(&tags[&333]), names.join("\0") + "\0");
        assert_eq!(tags.get(&338).map_or(0, Vec::len), names.len() - 4);
        assert!(!tags.contains_key(&34675));
    }
}

#[test]
fn a_plate_is_grey_and_knows_its_ink() {
    let tags = tags_of(&spec(Format::Plates, &inks(4)));
    assert_eq!((tags[&262][0], tags[&277][0]), (1, 1));
    assert_eq!(text(&tags[&285]), "Cyan\0");
}

#[test]
fn resolution_is_kept() {
    let inks = inks(4);
    let written = |resolution| {
        let tags = tags_of(&Spec {
            resolution,
            height: 1,
            ..spec(Format::Tiff, &inks)
        });
        [tags[&282].clone(), tags[&283].clone()]
    };
    assert_eq!(
        written(Some(Resolution { x: 304.8, y: 600.0 })),
        [[3048, 10], [600, 1]]
    );
    assert_eq!(written(None), [[72, 1], [72, 1]]);
    let absurd = written(Some(Resolution {
        x: 1e-300,
        y: 1e300,
    }));
    assert!(absurd.iter().flatten().all(|&term| term > 0));
}

#[test]
fn bigtiff_is_chosen_when_the_file_could_pass_4_gb() {
    let inks = inks(4);
    let head = |format, compression, height| {
        let spec = Spec {
            width: 32_768,
            height,
            compression,
            ..spec(format, &inks)
        };
        let layout = Layout::of(&spec, &Extras::default());
        Directory::for_each_file(&spec, &Extras::default(), &layout)[0]
            .head(&layout.plain_strip_lengths())
    };
    let is_big = |head: &[u8]| head[2..4] == 43u16.to_ne_bytes();
    assert!(!is_big(&head(Format::Tiff, Compression::None, 32_760)));
    assert!(is_big(&head(Format::Tiff, Compression::Lzw, 32_760)));
    assert!(!is_big(&head(Format::Plates, Compression::None, 40_000)));
    // The samples alone would just fit.
    let head = head(Format::Tiff, Compression::None, 32_767);
    assert!(is_big(&head));
    let tags = tags(&head);
    let end = tags[&273].last().unwrap() + tags[&279].last().unwrap();
    assert_eq!(end, head.len() + 32_767 * 32_768 * 4);
}

#[test]
fn noise_stays_within_the_worst_case() {
    let inks = inks(4);
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 100, 65_536] {
        let layout = Layout::of(
            &Spec {
                width,
                ..spec(Format::Tiff, &inks)
            },
            &Extras::default(),
        );
        let mut noise = vec![0; layout.row_bytes(0)];
        rng.fill(&mut noise);
        for compression in [Compression::Lzw, Compression::Deflate] {
            let codec = Codec::for_tiff(compression).unwrap();
            let strip = Strip {
                samples: &noise,
                layout: &layout,
                plane: 0,
                index: 0,
            };
            let packed = codec.pack(&strip, &mut Default::default()).unwrap();
            assert!(packed.bytes.len() as u64 <= worst_case(compression, noise.len() as u64));
        }
    }
}

#[test]
#[ignore = "needs tiffinfo and tiffcp"]
fn libtiff_returns_the_inks_without_a_warning() {
    let check = |path: &Path, depth, inks: &[u16]| {
        assert!(
            run_text(Command::new("tiffinfo").arg("-D").arg(path)).contains("300, 300 pixels/inch")
        );
        let copy = path.with_file_name("copy.tif");
        run(Command::new("tiffcp")
            .args(["-c", "none"])
            .arg(path)
            .arg(&copy));
        assert!(decode(&copy, depth) == inks, "{path:?}");
    };
    for_each_file(Format::Tiff, &[4, 5, 6, 7, 8, 9], check);
    for_each_file(Format::Plates, &[6], check);
}

#[test]
#[ignore = "needs vips"]
fn libvips_returns_the_inks() {
    for_each_file(Format::Tiff, &[4, 7], |path, depth, inks| {
        let raw = path.with_extension("raw");
        run(Command::new("vips").arg("rawsave").arg(path).arg(&raw));
        assert!(samples(&fs::read(raw).unwrap(), depth, u16::from_ne_bytes) == inks);
    });
}

#[test]
#[ignore = "needs python3 with tifffile and imagecodecs"]
fn tifffile_returns_the_inks() {
    let script =
        "import sys, tifffile; sys.stdout.buffer.write(tifffile.imread(sys.argv[1]).tobytes())";
    for_each_file(Format::Tiff, &[4, 9], |path, depth, inks| {
        let raw = run(Command::new("python3").args(["-c", script]).arg(path));
        assert!(samples(&raw, depth, u16::from_ne_bytes) == inks);
    });
}
