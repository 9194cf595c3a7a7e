//! PDF jobs beside Ghostscript's pdfwrite, and how time and memory grow with a job's size.
//!
//! `cargo bench --bench pdf -- [peer] [flatten] [pages] [memory]` runs those parts, or all of them. `peer`
//! takes the sample flyer and the real jobs under `ICAS_REFERENCE_DATA`. `flatten` makes PDF/X-1a of
//! the same, beside the PDF 1.3 that Ghostscript flattens to.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use icas_benches::write_job;
use icas_profile::{Cache, Options, Press};
use icas_sep::{Job, PdfX};

/// Each time is the best of this many runs.
const RUNS: usize = 5;
/// The folders of real jobs in the reference data.
const REAL_JOBS: [&str; 3] = ["pdf/eop", "pdf/owasp", "pdf/py-pdf"];
/// The side of each image in the large file, and how many there are: 1.0 GB of RGB.
const LARGE_SIDE: usize = 2900;
const LARGE_PAGES: usize = 40;

fn main() {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let wants = |part: &str| words.is_empty() || words.iter().any(|word| word == part);
    let folder = tempfile::tempdir().expect("a folder");
    // First, since the peak is that of the whole process.
    if wants("memory") {
        memory(folder.path());
    }
    if wants("pages") {
        pages(folder.path());
    }
    if wants("peer") {
        peer(folder.path(), None);
    }
    if wants("flatten") {
        peer(folder.path(), Some(PdfX::X1a));
    }
}

/// The seconds of a whole job as the command does it: the press is loaded, and tables come from the
/// cache, which the first run fills. `None` for a job that is refused.
fn icas(input: &Path, folder: &Path, standard: Option<PdfX>) -> Option<f64> {
    let output = folder.join("icas.pdf");
    let _ = fs::remove_file(&output);
    let started = Instant::now();
    let mut options = Options::default();
    options.cache = Cache::in_folder(folder.join("cache"));
    let job = Job::new(Press::built_in("fogra51").expect("a press"), options);
    job.pdfx(standard).separate_pdf(input, &output).ok()?;
    Some(started.elapsed().as_secs_f64())
}

fn ghostscript(input: &Path, folder: &Path, flattens: bool) -> Option<f64> {
    let started = Instant::now();
    let status = Command::new("gs")
        .args(flattens.then_some("-dCompatibilityLevel=1.3"))
        .args([
            "-q",
            "-sDEVICE=pdfwrite",
            "-sColorConversionStrategy=CMYK",
            "-o",
        ])
        .args([&folder.join("gs.pdf"), input])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
    status
        .ok()?
        .success()
        .then(|| started.elapsed().as_secs_f64())
}

fn best(mut run: impl FnMut() -> Option<f64>) -> Option<f64> {
    (0..RUNS).filter_map(|_| run()).reduce(f64::min)
}

fn peer(folder: &Path, standard: Option<PdfX>) {
    let data = std::env::var_os("ICAS_REFERENCE_DATA").map(PathBuf::from);
    let folders = data
        .iter()
        .flat_map(|data| REAL_JOBS.map(|name| data.join(name)));
    let mut jobs: Vec<PathBuf> = folders
        .flat_map(fs::read_dir)
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    jobs.sort();
    jobs.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata/flyer.pdf"));
    println!(
        "{:<40} {:>8} {:>8} {:>7}",
        "job", "icas ms", "gs ms", "ratio"
    );
    for job in jobs {
        let name = job.file_stem().unwrap_or_default().to_string_lossy();
        let Some(ours) = best(|| icas(&job, folder, standard)) else {
            println!("{name:<40.40} (refused)");
            continue;
        };
        match best(|| ghostscript(&job, folder, standard.is_some())) {
            Some(theirs) => println!(
                "{name:<40.40} {:>8.1} {:>8.1} {:>6.1}x",
                1e3 * ours,
                1e3 * theirs,
                theirs / ours
            ),
            None => println!(
                "{name:<40.40} {:>8.1} (Ghostscript is missing, or failed)",
                1e3 * ours
            ),
        }
    }
}

fn pages(folder: &Path) {
    let seconds = [100, 1000].map(|pages| {
        let input = folder.join("pages.pdf");
        write_job(&input, pages, 100);
        best(|| icas(&input, folder, None)).expect("a time")
    });
    let [few, many] = seconds;
    println!(
        "100 pages {few:.3} s, 1,000 pages {many:.3} s: {:.1} times as long",
        many / few
    );
}

fn memory(folder: &Path) {
    let input = folder.join("large.pdf");
    write_job(&input, LARGE_PAGES, LARGE_SIDE);
    let seconds = icas(&input, folder, None).expect("a conversion");
    let gigabytes = fs::metadata(&input).expect("the job").len() as f64 / 1e9;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!(
        "{gigabytes:.2} GB in {seconds:.1} s, peak memory {}",
        peak.unwrap_or("unknown").trim()
    );
    fs::remove_file(input).expect("the job");
}
