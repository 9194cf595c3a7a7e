//! From a file to a file, in every output format, beside a plain copy of the output.

use criterion::{Criterion, SamplingMode, Throughput};
use icas_benches::{HEIGHT, PIXELS, Picture, WIDTH};
use icas_profile::{Options, Press, Sample};
use icas_sep::{Compression, Job};

/// The picture as an uncompressed RGB TIFF of one strip.
fn tiff(picture: Picture) -> Vec<u8> {
    const TAGS: usize = 7;
    let start = 8 + 2 + 12 * TAGS + 4;
    let tags: [(u16, usize); TAGS] = [
        (256, WIDTH),
        (257, HEIGHT),
        (258, 8),
        (262, 2),
        (273, start),
        (277, 3),
        (279, 3 * PIXELS),
    ];
    let mut file = [b"II*\0\x08\0\0\0".as_slice(), &(TAGS as u16).to_le_bytes()].concat();
    for (tag, value) in tags {
        file.extend(
            [
                tag.to_le_bytes().as_slice(),
                &[4, 0, 1, 0, 0, 0],
                &(value as u32).to_le_bytes(),
            ]
            .concat(),
        );
    }
    [file, vec![0; 4], picture.bytes(Sample::U8)].concat()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let folder = tempfile::tempdir().expect("a folder");
    let path = |name: &str| folder.path().join(name);
    let outputs = [
        ("tiff", "out.tif", Compression::None),
        ("lzw", "lzw.tif", Compression::Lzw),
        ("deflate", "zip.tif", Compression::Deflate),
        ("plates", "plate.tif", Compression::None),
        ("psd", "out.psd", Compression::None),
        ("pdf", "out.pdf", Compression::None),
    ];
    for (press, picture) in [
        ("fogra51", Picture::Photograph),
        ("fogra55", Picture::Photograph),
        ("fogra51", Picture::Noise),
    ] {
        std::fs::write(path("in.tif"), tiff(picture)).expect("room for the input");
        let job = || {
            Job::new(
                Press::built_in(press).expect("a built-in press"),
                Options::default(),
            )
            .replace(true)
        };
        let mut group = criterion.benchmark_group(format!("files/{press}/{picture:?}"));
        group
            .throughput(Throughput::Elements(PIXELS as u64))
            .sampling_mode(SamplingMode::Flat);
        for (kind, name, compression) in outputs {
            let job = job().compression(compression).plates(kind == "plates");
            group.bench_function(kind, |bencher| {
                bencher.iter(|| {
                    job.separate_file(path("in.tif"), path(name))
                        .expect("a separation")
                })
            });
        }
        job()
            .separate_file(path("in.tif"), path("out.tif"))
            .expect("a separation");
        group.bench_function("copy", |bencher| {
            bencher.iter(|| std::fs::copy(path("out.tif"), path("copy.tif")).expect("a copy"))
        });
        group.finish();
    }
    criterion.final_summary();
}
