//! The ICaS transform and the solver alone, by back end.

use criterion::{Criterion, Throughput};
use icas_benches::{PIXELS, Picture};
use icas_core::{Backend, Icas};
use icas_profile::{Press, Sample};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for picture in [Picture::Photograph, Picture::Noise] {
        let rgb: Vec<[f32; 3]> = bytemuck::pod_collect_to_vec(&picture.bytes(Sample::F32));
        let mut points = rgb.clone();
        let mut group = criterion.benchmark_group(format!("transform/{picture:?}"));
        group.throughput(Throughput::Elements(PIXELS as u64));
        group.bench_function("copy", |bencher| {
            bencher.iter(|| points.copy_from_slice(&rgb))
        });
        for backend in Backend::available() {
            group.bench_function(backend.name(), |bencher| {
                bencher.iter(|| Icas::MATRIX.apply_with(&rgb, &mut points, backend))
            });
        }
        group.finish();

        Icas::MATRIX
            .apply(&rgb, &mut points)
            .expect("equal lengths");
        for name in ["fogra51", "hexachrome", "fogra55"] {
            let press = Press::built_in(name).expect("a built-in press");
            let (solver, mut inks) = (
                press.solver().expect("a solver"),
                vec![1.0; PIXELS * press.inks().len()],
            );
            let mut group = criterion.benchmark_group(format!("solver/{picture:?}/{name}"));
            group.throughput(Throughput::Elements(PIXELS as u64));
            for backend in Backend::available() {
                group.bench_function(backend.name(), |bencher| {
                    bencher.iter(|| solver.solve_slice(&points, &mut inks, backend))
                });
            }
            group.finish();
        }
    }
    criterion.final_summary();
}
