//! Slabs, bands and threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::output::pending::{Destination, PendingFile};

const KINDS: [(Format, Compression); 7] = [
    (Format::Tiff, Compression::None),
    (Format::Tiff, Compression::Lzw),
    (Format::Tiff, Compression::Deflate),
    (Format::Plates, Compression::None),
    (Format::Plates, Compression::Deflate),
    (Format::Psd, Compression::None),
    (Format::Pdf, Compression::None),
];

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

fn contents(paths: Vec<PathBuf>) -> Vec<Vec<u8>> {
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

#[test]
fn bytes_do_not_depend_on_threads_or_band_size() {
    let folder = tempfile::tempdir().unwrap();
    let inks = inks(5);
    for (format, compression) in KINDS {
        let files = [(1, usize::MAX), (2, 0), (5, 7000)].map(|(threads, band_pixels)| {
            let spec = Spec {
                compression,
                band_pixels,
                replace: true,
                ..spec(format, &inks)
            };
            contents(on_threads(threads, || write(&folder.path().join("job"), &spec)).unwrap())
        });
        assert!(
            files[0] == files[1] && files[0] == files[2],
            "{format:?} {compression:?}"
        );
    }
}

#[test]
fn hidden_files_without_reserved_space_get_the_same_bytes() {
    let inks = named(&["Black", "Magenta", "Yellow", "Green"]);
    for format in [Format::Tiff, Format::Plates, Format::Psb] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("job");
        let spec = Spec {
            depth: Depth::Sixteen,
            replace: true,
            ..spec(format, &inks)
        };
        let mapped = contents(write(&path, &spec).unwrap());
        let mut output = Output::create(&path, &spec).unwrap();
        for file in &mut output.files {
            *file =
                PendingFile::create_hidden(Destination::new(file.path(), true).unwrap()).unwrap();
            assert!(file.reserved().is_none());
        }
        draw(&mut output, &spec, pattern).unwrap();
        assert!(contents(output.finish().unwrap()) == mapped);
        assert_eq!(listing(folder.path()).len(), mapped.len());
    }
}

#[test]
fn a_large_image_comes_in_slabs_that_cover_each_row_once() {
    let folder = tempfile::tempdir().unwrap();
    let inks = inks(4);
    for (format, height) in [
        (Format::Tiff, 4500),
        (Format::Psd, 4500),
        (Format::Pdf, 2200),
    ] {
        let spec = Spec {
            width: 2001,
            height,
            replace: true,
            ..spec(format, &inks)
        };
        let mut output = Output::create(&folder.path().join("job"), &spec).unwrap();
        let (seen, states, mut slabs) = (Mutex::new(Vec::new()), AtomicUsize::new(0), 0);
        while let Some(slab) = output.next_rows() {
            let fill = |_: &mut usize, rows: Range<u32>, band: Band<'_>| {
                assert!(slab.start <= rows.start && rows.end <= slab.end && rows.len() <= 2);
                let paint = |plane: &mut [u8]| {
                    let row_bytes = plane.len() / rows.len();
                    for (y, row) in rows.clone().zip(plane.chunks_mut(row_bytes)) {
                        row.fill(y as u8);
                    }
                };
                match band {
                    Band::Chunky(all) => paint(all),
                    Band::Planar(planes) => planes.iter_mut().for_each(|plane| paint(plane)),
                }
                seen.lock().unwrap().extend(rows);
                Ok::<(), OutputError>(())
            };
            on_threads(3, || {
                output.write(|| states.fetch_add(1, Ordering::Relaxed), fill)
            })
            .unwrap();
            slabs += 1;
        }
        let mut seen = seen.into_inner().unwrap();
        seen.sort_unstable();
        assert!(seen.into_iter().eq(0..height));
        assert!(slabs == 2 && states.into_inner() <= 3 * slabs);

        let file = contents(output.finish().unwrap()).remove(0);
        let (row_bytes, flip) = match format {
            Format::Tiff => (4 * 2001, 0),
            Format::Psd => (2001, 255),
            _ => continue,
        };
        let rows = file.rchunks(row_bytes).zip((0..height).rev());
        rows.for_each(|(row, y)| assert!(row == vec![y as u8 ^ flip; row_bytes]));
    }
}

#[test]
fn the_topmost_failure_is_reported_and_nothing_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let inks = inks(4);
    for (format, compression) in KINDS {
        let spec = Spec {
            compression,
            band_pixels: 1,
            ..spec(format, &inks)
        };
        let mut output = Output::create(&folder.path().join("job"), &spec).unwrap();
        let fill = |(): &mut (), rows: Range<u32>, _: Band<'_>| match rows.start {
            ..20 => Ok(()),
            row => Err(Box::<dyn std::error::Error + Send + Sync>::from(
                row.to_string(),
            )),
        };
        assert_eq!(
            on_threads(4, || output.write(|| (), fill))
                .unwrap_err()
                .to_string(),
            "20"
        );
        assert!(matches!(
            output.finish(),
            Err(OutputError::Incomplete { .. })
        ));
        assert!(listing(folder.path()).is_empty());
    }
}

#[test]
fn one_pixel_is_written_and_impossible_sizes_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (path, inks) = (folder.path().join("job"), inks(5));
    for (format, compression) in KINDS {
        let pixel = Spec {
            width: 1,
            height: 1,
            compression,
            replace: true,
            ..spec(format, &inks)
        };
        write(&path, &pixel).unwrap();
        for spec in [
            Spec { width: 0, ..pixel },
            Spec { height: 0, ..pixel },
            Spec {
                width: u32::MAX,
                height: u32::MAX,
                ..pixel
            },
            Spec { inks: &[], ..pixel },
        ] {
            assert!(matches!(
                write(&path, &spec),
                Err(OutputError::Unsuitable { .. })
            ));
        }
    }
}
