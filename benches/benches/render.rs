//! From a PDF to its plates, beside Ghostscript and MuPDF. Every time is that of a whole process.
//!
//! `cargo bench --bench render -- [screened] [contone] [inks] [threads] [pages] [memory]` runs those
//! parts, or all of them. Three of the four pages are real jobs under `ICAS_REFERENCE_DATA`.
//! `ICAS_PROGRAM` names another build of `icas-sep` to time, such as an earlier release.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use icas_benches::write_job;

/// When this is set, the benchmark's program is the `icas-sep` command.
const AS_COMMAND: &str = "ICAS_BENCH_COMMAND";
/// Each time is the best of this many runs, or of fewer once they have taken [`PATIENCE`] seconds.
const RUNS: usize = 5;
const PATIENCE: f64 = 12.0;
const BROCHURE: &str = "pdf/osgeo/osgeo-brochure-eu-final.pdf";
const SCREENED: &str = "-o p.tif --screen am --plate-dpi 2400";

struct Bench {
    folder: PathBuf,
    /// Each with its name and its page.
    pages: Vec<(&'static str, PathBuf, usize)>,
}

fn main() -> ExitCode {
    if std::env::var_os(AS_COMMAND).is_some() {
        return icas_sep::run_command_line();
    }
    let words = Vec::from_iter(
        std::env::args()
            .skip(1)
            .filter(|word| !word.starts_with('-')),
    );
    let folder = tempfile::tempdir().expect("a folder");
    let data = PathBuf::from(std::env::var_os("ICAS_REFERENCE_DATA").unwrap_or_default());
    let flyer = Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata/flyer.pdf");
    let pages = [
        ("text", data.join("pdf/py-pdf/GeoTopo-komprimiert.pdf"), 20),
        ("flyer", flyer, 1),
        ("brochure", data.join(BROCHURE), 2),
        (
            "postcard",
            data.join("pdf/owasp/PCard_Front-Print-file_Final_071218.pdf"),
            1,
        ),
    ];
    let found = |(name, file, page): (_, PathBuf, _)| Some((name, file.canonicalize().ok()?, page));
    let bench = Bench {
        folder: folder.path().into(),
        pages: pages.into_iter().filter_map(found).collect(),
    };
    type Part = fn(&Bench);
    let parts: [(&str, Part); 6] = [
        ("screened", Bench::screened),
        ("contone", Bench::contone),
        ("inks", Bench::inks),
        ("threads", Bench::threads),
        ("pages", Bench::many_pages),
        ("memory", Bench::memory),
    ];
    for (name, part) in parts {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part(&bench);
            println!();
        }
    }
    ExitCode::SUCCESS
}

impl Bench {
    fn screened(&self) {
        println!(
            "Screened at 2400 dpi, seconds: icas, screening alone, Ghostscript, MuPDF; the faster over icas"
        );
        let mut product = 1.0;
        for (name, file, page) in &self.pages {
            let ours = self.separate(file, &format!("--page {page} {SCREENED}"));
            // The same plates from a finished separation: thresholds and Group 4, and little else.
            self.separate(file, &format!("--page {page} -o ../tones.tif --force"));
            let alone = self.best(self.icas("screen", Path::new("../tones.tif"), SCREENED));
            let options = format!(
                "-q -sDEVICE=tiffsep1 -dNumRenderingThreads=2 -r2400 -dFirstPage={page} -dLastPage={page} -o p.tif"
            );
            let ghostscript = self.best(peer("gs", &options, file, ""));
            let options = "draw -q -r 2400 -A 0 -B 256 -T 2 -F pkm -o /dev/null";
            let mupdf = self.best(peer("mutool", options, file, &page.to_string()));
            let ratio = ghostscript.min(mupdf) / ours;
            product *= ratio;
            println!(
                "{name:<10}{ours:>8.2}{alone:>8.2}{ghostscript:>8.2}{mupdf:>8.2}{ratio:>7.1}x"
            );
        }
        println!(
            "geometric mean {:.1}x",
            product.powf(1.0 / self.pages.len() as f64)
        );
    }

    fn contone(&self) {
        for (_, file, _) in self
            .pages
            .iter()
            .filter(|(_, file, _)| file.ends_with(BROCHURE))
        {
            let ours = self.separate(file, "-o p.tif --dpi 300");
            let mupdf = self.best(peer(
                "mutool",
                "draw -q -r 300 -c cmyk -O 1 -o p%d.pam",
                file,
                "",
            ));
            println!(
                "The whole brochure at 300 dpi: icas {ours:.2} s, MuPDF {mupdf:.2} s: {:.1}x",
                mupdf / ours
            );
        }
    }

    fn inks(&self) {
        self.compare("Seven inks over CMYK", ["--press fogra55", ""]);
    }

    fn threads(&self) {
        self.compare("One thread over two", ["--threads 1", "--threads 2"]);
    }

    fn compare(&self, title: &str, choices: [&str; 2]) {
        for (name, file, page) in &self.pages {
            let [one, other] = choices
                .map(|choice| self.separate(file, &format!("--page {page} {SCREENED} {choice}")));
            println!(
                "{title}, {name:<10}{one:>7.2} s{other:>7.2} s{:>7.2}",
                one / other
            );
        }
    }

    fn many_pages(&self) {
        let file = self.folder.join("pages.pdf");
        let [few, many] = [100, 1000].map(|pages| {
            write_job(&file, pages, 100);
            let options = "-o p.tif --dpi 72 --compression lzw";
            let seconds = self.separate(&file, options);
            println!(
                "{pages} pages: {seconds:.2} s, {}",
                self.peak(&file, options)
            );
            seconds
        });
        println!("{:.1} times as long", many / few);
    }

    fn memory(&self) {
        for (name, file, page) in &self.pages {
            println!(
                "{name:<10}{}",
                self.peak(file, &format!("--page {page} {SCREENED}"))
            );
        }
    }

    fn icas(&self, command: &str, file: &Path, options: &str) -> Command {
        let own = || std::env::current_exe().expect("this program").into();
        let mut icas = Command::new(std::env::var_os("ICAS_PROGRAM").unwrap_or_else(own));
        icas.env(AS_COMMAND, "1")
            .env("ICAS_CACHE_DIR", self.folder.join("cache"));
        icas.arg(command).arg(file).args(options.split_whitespace());
        icas
    }

    fn separate(&self, file: &Path, options: &str) -> f64 {
        self.best(self.icas("separate", file, options))
    }

    /// The peak memory of a job, as GNU time tells it.
    fn peak(&self, file: &Path, options: &str) -> String {
        let icas = self.icas("separate", file, options);
        let record = self.folder.join("peak");
        let mut timed = Command::new("time");
        timed
            .args(["-f", "%M", "-o"])
            .arg(&record)
            .arg(icas.get_program())
            .args(icas.get_args());
        timed.envs(
            icas.get_envs()
                .filter_map(|(key, value)| Some((key, value?))),
        );
        let kilobytes = self
            .once(&mut timed)
            .and_then(|_| fs::read_to_string(record).ok()?.trim().parse().ok());
        kilobytes.map_or("GNU time is missing".into(), |peak: f64| {
            format!("{:.0} MB", peak * 1.024e-3)
        })
    }

    /// It is no number if the program is missing or fails. Our first run fills the cache.
    fn best(&self, mut command: Command) -> f64 {
        let started = Instant::now();
        let runs = (0..RUNS).take_while(|_| started.elapsed().as_secs_f64() < PATIENCE);
        runs.map_while(|_| self.once(&mut command))
            .fold(f64::NAN, f64::min)
    }

    /// Each run writes into a new folder, since replacing a file costs more than making one.
    fn once(&self, command: &mut Command) -> Option<f64> {
        let outputs = tempfile::tempdir_in(&self.folder).expect("a folder");
        command
            .current_dir(outputs.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let started = Instant::now();
        command
            .status()
            .ok()?
            .success()
            .then(|| started.elapsed().as_secs_f64())
    }
}

fn peer(program: &str, options: &str, file: &Path, after: &str) -> Command {
    let mut command = Command::new(program);
    command
        .args(options.split(' '))
        .arg(file)
        .args(after.split_whitespace());
    command
}
