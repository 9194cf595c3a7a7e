//! What happens once: fitting a press, and building separators and profiles.

use criterion::{Criterion, SamplingMode};
use icas_profile::{Cache, Fit, Measurements, Options, Press, Separator, Source, icc};
use lcms2::{Flags, Intent, PixelFormat, Profile, Transform};

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("setup");
    group.sampling_mode(SamplingMode::Flat);
    let data = include_bytes!("../../testdata/FOGRA39L.ti3");
    group.bench_function("fit", |bencher| {
        bencher.iter(|| Fit::new(&Measurements::parse(data).expect("measurements")))
    });

    let folder = tempfile::tempdir().expect("a folder");
    let (cold, mut warm) = (Options::default(), Options::default());
    warm.cache = Cache::in_folder(folder.path());
    for name in ["fogra51", "hexachrome", "fogra55"] {
        let press = Press::built_in(name).expect("a built-in press");
        let cmyk = Source::cmyk_of(&press).expect("process inks");
        group.bench_function(format!("{name}/open"), |bencher| {
            bencher.iter(|| Press::built_in(name))
        });
        for (kind, source, options) in [
            ("cold", Source::srgb(), &cold),
            ("cached", Source::srgb(), &warm),
            ("cmyk", cmyk, &cold),
        ] {
            group.bench_function(format!("{name}/separator/{kind}"), |bencher| {
                bencher.iter(|| Separator::new(&press, &source, options))
            });
        }
        group.bench_function(format!("{name}/profile"), |bencher| {
            bencher.iter(|| icc::output_profile(&press, &cold, icc::Version::V4))
        });
    }

    let press = Press::built_in("fogra51").expect("a built-in press");
    group.bench_function("fogra51/embedded", |bencher| {
        bencher.iter(|| icc::embedded_profile(&press, &Cache::NONE))
    });
    let profile = icc::embedded_profile(&press, &Cache::NONE)
        .ok()
        .flatten()
        .expect("a profile");
    let transform = || {
        let (from, to) = (Profile::new_srgb(), Profile::new_icc(&profile)?);
        Transform::<u8, u8>::new_flags(
            &from,
            PixelFormat::RGB_8,
            &to,
            PixelFormat::CMYK_8,
            Intent::RelativeColorimetric,
            Flags::BLACKPOINT_COMPENSATION,
        )
    };
    group.bench_function("fogra51/lcms2-transform", |bencher| bencher.iter(transform));
    group.finish();
    criterion.final_summary();
}
