//! Runs an installed Ghostscript. It is under the AGPL, and is never linked.
//!
//! It runs without a shell, in its safe mode, in a private folder. Every name that it is given is
//! one of ours: the PDF is linked into that folder, and the names of inks come back inside its output.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use icas_pdf::{Rendered, Renderer, Report, Request};

use super::{Page, PdfError, Scratch, Sheet};

/// Its program's names, in the order in which they are looked for.
const PROGRAMS: &[&str] = if cfg!(windows) {
    &["gswin64c.exe", "gswin32c.exe", "gs.exe"]
} else {
    &["gs"]
};
const INPUT: &str = "input.pdf";
const PROFILE: &str = "profile.icc";
const OUTPUT: &str = "page";
const LOG: &str = "messages";
/// What it says when it has carried on without part of a page.
const FAILURES: [&str; 9] = [
    "Max spot colorants reached",
    "cannot process embedded stream for font",
    "recoverable image error",
    "FATAL ERROR decoding image",
    "error executing PDF token",
    "Output may be incorrect",
    "could not be processed",
    "Page drawing error",
    "Unrecoverable error",
];
/// The most spots that it can give plates. Unless told, it makes process colour of the eleventh.
const MAX_SPOTS: usize = 60;
/// Pages up to this size are drawn in one piece, which is quicker than in bands, in bytes.
const WHOLE_PAGE_BYTES: usize = 100 << 20;

pub(crate) struct Ghostscript {
    program: PathBuf,
    /// Whether a page with something missing will do.
    is_forgiving: bool,
}

impl Ghostscript {
    /// The program that `ICAS_GHOSTSCRIPT` names, else the one on the search path.
    pub(crate) fn find() -> Result<Self, PdfError> {
        let chosen = std::env::var_os("ICAS_GHOSTSCRIPT").filter(|name| !name.is_empty());
        let names = chosen.map_or_else(
            || PROGRAMS.iter().map(OsString::from).collect(),
            |name| vec![name],
        );
        let path = std::env::var_os("PATH").unwrap_or_default();
        // A relative folder on the path could be the one that a customer's files are in.
        let folders: Vec<PathBuf> = std::env::split_paths(&path)
            .filter(|folder| folder.is_absolute())
            .collect();
        let places = |name: OsString| match Path::new(&name).components().count() {
            1 => folders.iter().map(|folder| folder.join(&name)).collect(),
            _ => Vec::from_iter(std::path::absolute(name)),
        };
        let found = names
            .into_iter()
            .flat_map(places)
            .find(|program| program.is_file());
        let program = found.ok_or(PdfError::NoGhostscript)?;
        Ok(Self {
            program,
            is_forgiving: false,
        })
    }

    /// The same, for an original that is only shown for comparison.
    pub(crate) fn forgiving(self) -> Self {
        Self {
            is_forgiving: true,
            ..self
        }
    }

    /// A page's plates. CMYK and spots are taken as they stand, and other colour goes through
    /// `profile`, which a converted PDF does not need.
    pub(crate) fn page(
        &self,
        pdf: &Path,
        page: usize,
        dpi: f64,
        profile: Option<&[u8]>,
        report: &Report,
    ) -> Result<Page, PdfError> {
        Ok(Page::new(
            self.sheet(pdf, page, dpi, profile, "-dPrinted")?,
            page,
            dpi,
            report,
        ))
    }

    fn sheet(
        &self,
        pdf: &Path,
        page: usize,
        dpi: f64,
        profile: Option<&[u8]>,
        annotations: &str,
    ) -> Result<Sheet, PdfError> {
        let scratch = Scratch::new()?;
        let mut options = vec!["-sDEVICE=psdcmyk".to_owned(), annotations.into()];
        options.push(format!("-dMaxSpots={MAX_SPOTS}"));
        if let Some(profile) = profile {
            fs::write(scratch.path().join(PROFILE), profile)?;
            options.extend([
                format!("--permit-file-read={PROFILE}"),
                format!("-sOutputICCProfile={PROFILE}"),
                format!("-sDefaultCMYKProfile={PROFILE}"),
                "-dRenderIntent=1".into(),
                "-dBlackPtComp=1".into(),
            ]);
        }
        let file = self.run(&scratch, pdf, page, dpi, &options)?;
        Sheet::open(file, scratch).map_err(|cause| unreadable(page, &cause))
    }

    fn run(
        &self,
        scratch: &Scratch,
        pdf: &Path,
        page: usize,
        dpi: f64,
        options: &[String],
    ) -> Result<File, PdfError> {
        let folder = scratch.path();
        link(&std::path::absolute(pdf)?, &folder.join(INPUT))?;
        let log = File::create(folder.join(LOG))?;
        let status = Command::new(&self.program)
            .args(["-dSAFER", "-dBATCH", "-dNOPAUSE"])
            .args(options)
            .arg(format!("-r{dpi}"))
            .arg(format!("-dMaxBitmap={WHOLE_PAGE_BYTES}"))
            .args([format!("-dFirstPage={page}"), format!("-dLastPage={page}")])
            .arg(format!("-sOutputFile={OUTPUT}"))
            .arg(format!("--permit-file-read={INPUT}"))
            // Given as a file name, one that begins as PostScript would be run as a program.
            .args(["-c", &format!("({INPUT}) (r) file runpdf")])
            .current_dir(folder)
            .env_remove("GS_OPTIONS")
            .envs([("TMPDIR", folder), ("TEMP", folder)])
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log)
            .status()
            .map_err(|_| PdfError::NoGhostscript)?;
        let said = String::from_utf8_lossy(&fs::read(folder.join(LOG))?).into_owned();
        if said.contains("No space left") || said.contains("ioerror") {
            return Err(PdfError::Scratch(io::ErrorKind::StorageFull.into()));
        }
        let output = File::open(folder.join(OUTPUT)).ok();
        let is_whole = status.success()
            && (self.is_forgiving || !FAILURES.iter().any(|failure| said.contains(failure)));
        output.filter(|_| is_whole).ok_or_else(|| {
            let lines = || said.lines().map(|line| line.trim_matches([' ', '\t', '*']));
            let is_failure = |line: &&str| FAILURES.iter().any(|failure| line.contains(failure));
            let first = lines()
                .find(is_failure)
                .or(lines().rfind(|line| !line.is_empty()));
            let message = first.map_or_else(
                || status.to_string(),
                |line| line.chars().take(200).collect(),
            );
            PdfError::Ghostscript { page, message }
        })
    }
}

fn unreadable(page: usize, cause: &io::Error) -> PdfError {
    let message =
        format!("its output cannot be read ({cause}); is the disk full, or the page too large?");
    PdfError::Ghostscript { page, message }
}

fn link(original: &Path, link: &Path) -> io::Result<()> {
    #[cfg(unix)]
    let linked = std::os::unix::fs::symlink(original, link);
    #[cfg(not(unix))]
    let linked = fs::hard_link(original, link);
    linked.or_else(|_| fs::copy(original, link).map(drop))
}

/// Renders the pages of one PDF that are to become images.
pub(crate) struct Rasterizer<'a> {
    pub(crate) ghostscript: &'a Ghostscript,
    pub(crate) pdf: &'a Path,
    pub(crate) dpi: f64,
}

impl Renderer for Rasterizer<'_> {
    fn render(
        &self,
        request: &Request<'_>,
    ) -> Result<Rendered, Box<dyn std::error::Error + Send + Sync>> {
        // The annotations stay in the PDF, and are converted there.
        const NO_ANNOTATIONS: &str = "-dShowAnnots=false";
        let Self {
            ghostscript,
            pdf,
            dpi,
        } = *self;
        if !request.rgb {
            let profile = request.cmyk_profile;
            return Ok(ghostscript
                .sheet(pdf, request.page, dpi, profile, NO_ANNOTATIONS)?
                .into_rendered());
        }
        let scratch = Scratch::new().map_err(PdfError::Scratch)?;
        let options = ["-sDEVICE=ppmraw", NO_ANNOTATIONS].map(String::from);
        let mut rows =
            BufReader::new(ghostscript.run(&scratch, pdf, request.page, dpi, &options)?);
        let [width, height] =
            pixmap_size(&mut rows).map_err(|cause| unreadable(request.page, &cause))?;
        let rows = Box::new(Kept {
            rows,
            _scratch: scratch,
        });
        Ok(Rendered {
            width,
            height,
            plates: Vec::new(),
            rows,
        })
    }
}

/// A file that is read while its folder is kept.
struct Kept {
    rows: BufReader<File>,
    _scratch: Scratch,
}

impl io::Read for Kept {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.rows.read(out)
    }
}

/// Reads the header of a PPM file: its signature, its size and its highest value, each on a line.
fn pixmap_size(file: &mut impl BufRead) -> io::Result<[usize; 2]> {
    let lines = file
        .lines()
        .filter(|line| !line.as_ref().is_ok_and(|line| line.starts_with('#')));
    let header = lines.take(3).collect::<io::Result<Vec<_>>>()?.join(" ");
    match header.split_whitespace().collect::<Vec<_>>()[..] {
        ["P6", width, height, "255"] => Ok([width, height].map(|count| count.parse().unwrap_or(0))),
        _ => Err(io::ErrorKind::InvalidData.into()),
    }
}
