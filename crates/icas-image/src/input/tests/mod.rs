//! Tests of image input, and what they share.

mod ahead;
mod builder;
mod carried;
mod damage;
mod extras;
mod jpeg;
mod orientation;
mod other_formats;
mod peers;
mod png;
mod psd;
mod spaces;
mod tiff_color;
mod tiff_structure;

use std::path::{Path, PathBuf};

use super::*;

/// A whole image as the reader delivers it.
#[derive(Debug)]
struct Picture {
    info: ImageInfo,
    bytes: Vec<u8>,
    /// In 8 bits, as are the spots.
    alpha: Vec<u8>,
    spots: Vec<Vec<u8>>,
}

impl Picture {
    fn words(&self) -> Vec<u16> {
        assert_eq!(self.info.sample, Sample::U16);
        bytemuck::pod_collect_to_vec(&self.bytes)
    }

    fn floats(&self) -> Vec<f32> {
        assert_eq!(self.info.sample, Sample::F32);
        bytemuck::pod_collect_to_vec(&self.bytes)
    }

    /// Every sample on a scale of 0 to 255.
    fn levels(&self) -> Vec<f32> {
        match self.info.sample {
            Sample::U8 => self.bytes.iter().map(|&v| f32::from(v)).collect(),
            Sample::U16 => self.words().iter().map(|&v| f32::from(v) / 257.0).collect(),
            Sample::F32 => self.floats().iter().map(|&v| v * 255.0).collect(),
        }
    }

    fn ppi(&self) -> Option<(f64, f64)> {
        self.info.resolution.map(|r| (r.x, r.y))
    }

    fn has_notice(&self, words: &str) -> bool {
        self.info.notices.iter().any(|n| n.contains(words))
    }
}

/// Reads in uneven bands and parts of bands, through one scratch buffer that starts out dirty.
fn read_file(path: &Path, options: &ReadOptions) -> Result<Picture> {
    let mut image = Image::open(path, options)?;
    let mut info = image.info().clone();
    let mut alpha = Vec::new();
    let mut spots = vec![Vec::new(); info.spots.len()];
    let mut rng = fastrand::Rng::with_seed(info.height.into());
    let (mut bytes, mut scratch) = (Vec::new(), vec![0xA5; 999]);
    let mut row = 0;
    while row < info.height {
        let end = (row + rng.u32(1..=2 + info.height / 3)).min(info.height);
        let slab = image.load(row..end)?;
        let middle = rng.u32(row..=end);
        for part in [row..middle, middle..end] {
            let layers = slab.layers(part.clone(), Sample::U8, &mut scratch)?;
            alpha.extend(layers.alpha.unwrap_or_default());
            for (whole, plane) in spots.iter_mut().zip(layers.spots) {
                whole.extend(plane);
            }
            bytes.extend(slab.rows(part, &mut scratch)?);
        }
        row = end;
    }
    assert_eq!(
        bytes.len(),
        info.pixel_bytes() * info.width as usize * info.height as usize
    );
    info.notices
        .extend(image.notices().iter().map(ToString::to_string));
    Ok(Picture {
        info,
        bytes,
        alpha,
        spots,
    })
}

fn temporary(bytes: &[u8]) -> tempfile::NamedTempFile {
    // No extension: the format is found by content.
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, bytes).unwrap();
    file
}

fn read_with(bytes: &[u8], options: &ReadOptions) -> Result<Picture> {
    read_file(temporary(bytes).path(), options)
}

fn read(bytes: &[u8]) -> Picture {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    match read_with(bytes, &ReadOptions::default()) {
        Ok(picture) => panic!("read {:?} instead of saying {words:?}", picture.info),
        Err(error) => assert!(error.to_string().contains(words), "{error}"),
    }
}

fn page(number: usize) -> ReadOptions {
    ReadOptions {
        page: Some(number),
        ..ReadOptions::default()
    }
}

fn ignoring_profile() -> ReadOptions {
    ReadOptions {
        ignore_profile: true,
        ..ReadOptions::default()
    }
}

fn keeping_alpha() -> ReadOptions {
    ReadOptions {
        keep_alpha: true,
        ..ReadOptions::default()
    }
}

/// A colour of the file's space, in sRGB.
fn in_srgb(file: &[u8], color: [u8; 3]) -> [u8; 3] {
    use lcms2::{Intent, PixelFormat, Profile, Transform};
    let source = Profile::new_icc(&read(file).info.profile.unwrap()).unwrap();
    let (format, intent) = (PixelFormat::RGB_8, Intent::RelativeColorimetric);
    let transform = Transform::new(&source, format, &Profile::new_srgb(), format, intent).unwrap();
    let mut pixels = [color];
    transform.transform_in_place(&mut pixels);
    pixels[0]
}

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/formats")
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(fixtures().join(name)).unwrap()
}

/// The images in a folder, in order of name.
fn images_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|e| e != "md" && e != "sh"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

/// The mean and the greatest difference between two lists of levels.
fn difference(ours: &[f32], theirs: &[f32]) -> (f64, f32) {
    assert_eq!(ours.len(), theirs.len());
    let gaps = || ours.iter().zip(theirs).map(|(a, b)| (a - b).abs());
    let mean = gaps().map(f64::from).sum::<f64>() / ours.len() as f64;
    (mean, gaps().fold(0.0, f32::max))
}

#[test]
fn other_files_are_refused_by_name() {
    assert_refused(b"", "empty");
    assert_refused(b"%PDF-1.7\n", "PDF");
    assert_refused(b"BMW 320i, front left.txt", "not a TIFF");
    assert_refused(b"\0\0\0\x18ftypheic", "HEIC");
    assert_refused(b"hello", "not a TIFF, PNG, JPEG or WebP");
    let folder = Image::open(&fixtures(), &ReadOptions::default());
    assert!(matches!(folder, Err(InputError::NotAFile)));
}

#[test]
fn bands_must_follow_one_another() {
    let file = temporary(&builder::Tiff::gray(2, 4, &noise(8)).bytes());
    let mut image = Image::open(file.path(), &ReadOptions::default()).unwrap();
    assert!(image.load(1..2).is_err());
    assert!(image.load(0..5).is_err());
    let slab = image.load(0..2).unwrap();
    assert!(slab.rows(1..3, &mut Vec::new()).is_err());
    let row = std::thread::scope(|scope| {
        let take = || slab.rows(1..2, &mut Vec::new()).unwrap().to_vec();
        scope.spawn(take).join().unwrap()
    });
    assert_eq!(row, noise(8)[2..4]);
}

#[test]
fn webp_is_composited_and_its_frames_are_pages() {
    assert_eq!(
        read(&fixture("alpha.webp")).bytes,
        read(&fixture("alpha.png")).bytes
    );
    let animation = fixture("frames.webp");
    assert_refused(&animation, "2 pages");
    assert_eq!(
        read_with(&animation, &page(1)).unwrap().bytes[..3],
        [255, 0, 0]
    );
    assert_eq!(
        read_with(&animation, &page(2)).unwrap().bytes[..3],
        [0, 0, 255]
    );
}
