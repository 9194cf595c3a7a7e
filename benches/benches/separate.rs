//! Whole pixel paths on one thread, beside Little CMS, moxcms and a memory copy.
//!
//! There are many: pick with a filter such as `fogra51/Photograph/U8`.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use icas_benches::{Contender, PIXELS, Picture, Work};
use icas_core::Backend;
use icas_profile::{Model, Sample};

/// Pictures and tables are only made for the benchmarks that the filter keeps.
fn group(
    criterion: &mut Criterion,
    name: &str,
    models: &[Model],
    has_moxcms: bool,
    work: impl FnOnce() -> Work,
) {
    let work = LazyCell::new(work);
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::Elements(PIXELS as u64))
        .sampling_mode(SamplingMode::Flat);
    let mut add = |name: &str, contender: &dyn Fn(&Work) -> Contender| {
        let mut ready = None;
        group.bench_function(name, |bencher| {
            let (contender, inks) =
                ready.get_or_insert_with(|| (contender(&work), work.inks.clone()));
            bencher.iter(|| contender(&work.pixels, inks));
        });
    };
    for backend in Backend::available() {
        for &model in models {
            add(&format!("{model:?}-{backend}").to_lowercase(), &|work| {
                work.icas(model, backend)
            });
        }
    }
    add("lcms2", &Work::lcms2);
    if has_moxcms {
        add("moxcms", &|work| {
            work.moxcms().expect("moxcms takes this profile")
        });
    }
    add("copy", &|_| Work::copy());
    group.finish();
}

fn main() {
    let brief = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300));
    let mut criterion = brief
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for picture in [Picture::Photograph, Picture::Noise] {
        for sample in [Sample::U8, Sample::U16, Sample::F32] {
            for press in ["fogra51", "hexachrome", "fogra55"] {
                let (name, work) = (format!("{press}/{picture:?}/{sample:?}"), || {
                    Work::new(press, picture, sample)
                });
                group(
                    &mut criterion,
                    &name,
                    &[Model::Measured, Model::Analytic],
                    press == "fogra51",
                    work,
                );
            }
            let name = format!("reseparation/{picture:?}/{sample:?}");
            group(&mut criterion, &name, &[Model::Measured], false, || {
                Work::cmyk(picture, sample)
            });
        }
    }
    criterion.final_summary();
}
