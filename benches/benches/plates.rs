//! Screening an A4 photograph to four plates at 2400 dpi, beside Ghostscript's two fastest routes.
//!
//! All figures are CPU seconds, user and system, from the separation's file to the plates' files.
//! With `--large` it screens a 1030 × 800 mm set instead, and gives the peak memory. With `--traps`
//! it screens PDFs with and without traps: two samples, and the first page of any that are named.

#[cfg(unix)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    match (has("--large"), has("--traps")) {
        (true, _) => unix::large(folder.path()),
        (_, true) => unix::traps(folder.path()),
        _ => unix::race(folder.path()),
    }
}

#[cfg(not(unix))]
fn main() {
    println!("this benchmark needs the CPU times that Unix keeps");
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::io::{BufWriter, Write};
    use std::path::{Path, PathBuf};
    use std::process::Command;

    use icas_profile::screen::{Method, Screening};
    use icas_profile::{Band, Black, Layout, Options, Plates, Press, Separator, Source};
    use icas_sep::screen::{Platesetter, Separation};
    use icas_sep::settings::Settings;
    use icas_sep::{Compression, Files};

    type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

    /// Pixels at 300 dpi.
    const A4: [usize; 2] = [2480, 3508];
    const LARGE: [usize; 2] = [12165, 9449];

    /// Each side runs this often, in turn, and its best time counts.
    const ROUNDS: usize = 3;

    /// Paints one grey plate with round dots at 175 lpi.
    const PAGE: &str = "\
        << /PageSize [595.2 841.92] >> setpagedevice
        << /HalftoneType 1 /Frequency 175 /Angle ANGLE /AccurateScreens true /SpotFunction {
           abs exch abs 2 copy add 1 le { dup mul exch dup mul add 1 exch sub }
           { 1 sub dup mul exch 1 sub dup mul add 1 sub } ifelse } bind >> sethalftone
        {} settransfer /DeviceGray setcolorspace 595.2 841.92 scale
        << /ImageType 1 /Width 2480 /Height 3508 /BitsPerComponent 8 /Decode [0 1]
           /ImageMatrix [2480 0 0 -3508 0 3508] /DataSource PLATE (r) file >> image showpage";

    pub(crate) fn race(folder: &Path) -> Result<()> {
        let cmyk = photograph()?;
        write_tiff(folder, A4, cmyk.chunks(4 * A4[0]))?;
        for ink in 0..4 {
            let plate = cmyk[ink..].iter().step_by(4).map(|tone| !tone);
            fs::write(folder.join(format!("gray{ink}")), Vec::from_iter(plate))?;
        }
        fs::write(folder.join("page.ps"), PAGE)?;

        println!(
            "{:<18}{:>8}{:>14}{:>8}",
            "A4, four plates", "icas", "Ghostscript", "ratio"
        );
        for (name, method, compression, device) in [
            (
                "AM, Group 4",
                Method::Am,
                Compression::Group4,
                Some("tiffg4"),
            ),
            (
                "AM, uncompressed",
                Method::Am,
                Compression::None,
                Some("pbmraw"),
            ),
            ("FM, LZW", Method::Fm, Compression::Lzw, None),
        ] {
            let mut ours = f64::INFINITY;
            let mut theirs = None::<f64>;
            for _ in 0..ROUNDS {
                ours = ours.min(screen(folder, method, compression)?);
                let time = device.and_then(|device| ghostscript(folder, device));
                theirs = theirs.into_iter().chain(time).reduce(f64::min);
            }
            match theirs {
                Some(theirs) => {
                    println!("{name:<18}{ours:>8.2}{theirs:>14.2}{:>8.2}", ours / theirs)
                }
                None if device.is_some() => println!("{name:<18}{ours:>8.2}   `gs` did not run"),
                None => println!("{name:<18}{ours:>8.2}"),
            }
        }
        Ok(())
    }

    pub(crate) fn large(folder: &Path) -> Result<()> {
        // Ramps that slide along, so that the picture is never held either.
        let ramps: Vec<u8> = (0..8 * LARGE[0])
            .map(|at| (at / 400 + at % 4 * 64) as u8)
            .collect();
        let rows = (0..LARGE[1]).map(|y| &ramps[4 * y..][..4 * LARGE[0]]);
        write_tiff(folder, LARGE, rows)?;
        let seconds = screen(folder, Method::Am, Compression::Group4)?;
        let unit = if cfg!(target_os = "macos") {
            1.0
        } else {
            1024.0
        };
        let peak = usage(libc::RUSAGE_SELF).ru_maxrss as f64 * unit / 1e6;
        println!(
            "1030 x 800 mm, four plates in Group 4: {seconds:.1} CPU s, {peak:.0} MB at the peak"
        );
        Ok(())
    }

    pub(crate) fn traps(folder: &Path) -> Result<()> {
        let labels = folder.join("labels.pdf");
        fs::write(&labels, sheet_of_labels())?;
        let flyer = Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata/flyer.pdf");
        let named = std::env::args().filter(|argument| argument.ends_with(".pdf"));
        let plain = "screen = 'am'\nplate-dpi = 2400\npage = 1\nforce = true\n";
        let job = |text: &str| Settings::parse(text.as_bytes())?.job(&mut Files::default());
        let jobs = [job(plain)?, job(&format!("{plain}trap = '0.1mm'"))?];
        println!(
            "{:<44}{:>8}{:>9}{:>8}",
            "Screened at 2400 dpi", "plain", "trapped", "ratio"
        );
        for pdf in [flyer, labels].into_iter().chain(named.map(PathBuf::from)) {
            let mut best = [f64::INFINITY; 2];
            for side in (0..2 * ROUNDS).map(|turn| turn % 2) {
                let before = seconds(libc::RUSAGE_SELF);
                jobs[side].separate_file(&pdf, folder.join("ours.tif"))?;
                best[side] = best[side].min(seconds(libc::RUSAGE_SELF) - before);
            }
            let [plain, trapped] = best;
            let name = pdf.file_name().unwrap_or_default().to_string_lossy();
            println!(
                "{name:<44}{plain:>8.2}{trapped:>9.2}{:>8.2}",
                trapped / plain
            );
        }
        Ok(())
    }

    /// An A4 page of 24 labels on which every edge needs a trap: a disc, and five lines of type that
    /// knock out of a tint.
    fn sheet_of_labels() -> String {
        const COLORS: [&str; 4] = ["0.9 0.2 0 0", "0 0.8 0.7 0", "0.1 0 0.9 0", "0.5 0.4 0.4 1"];
        let label = |index: usize| {
            let [ground, disc, words] = [0, 1, 2].map(|more| COLORS[(index + more) % 4]);
            let [x, y] = [index % 3 * 190 + 15, index / 3 * 102 + 15];
            let lines = "(Roasted in small lots, 250 g) ' ".repeat(5);
            format!(
                "q 1 0 0 1 {x} {y} cm {ground} k 0 0 184 96 re f {disc} K 1 J 40 w 158 48 m 158 48 l S \
                 {words} k BT /F 10 Tf 15 TL 8 90 Td {lines} ET Q\n"
            )
        };
        let content: String = (0..24).map(label).collect();
        format!(
            "%PDF-1.6\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n\
             2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
             3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R\
             /Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>endobj\n\
             4 0 obj<</Length {}>>stream\n{content}\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF\n",
            content.len()
        )
    }

    /// The test photograph at A4, separated with a light black so that all four plates are busy.
    fn photograph() -> Result<Vec<u8>> {
        let small = image::load_from_memory(include_bytes!("../../testdata/coffee.png"))?;
        let filter = image::imageops::FilterType::CatmullRom;
        let rgb = small
            .rotate90()
            .resize_exact(A4[0] as u32, A4[1] as u32, filter);
        let mut options = Options::default();
        options.black = Black::Light;
        let separator = Separator::new(&Press::built_in("fogra51")?, &Source::srgb(), &options)?;
        let mut cmyk = vec![0; 4 * A4[0] * A4[1]];
        let rgb = rgb.into_rgb8().into_raw();
        separator.separate(
            Band::new(&rgb, Layout::Rgb, A4[0], A4[1]),
            Plates::chunky(&mut cmyk),
        )?;
        Ok(cmyk)
    }

    /// Writes `job.tif` as uncompressed CMYK.
    fn write_tiff<'a>(
        folder: &Path,
        [width, height]: [usize; 2],
        rows: impl Iterator<Item = &'a [u8]>,
    ) -> Result<()> {
        const HEAD: usize = 128;
        let sizes = [(256, width), (257, height), (258, 8), (262, 5)];
        let strip = [(273, HEAD), (277, 4), (279, 4 * width * height)];
        let mut head = b"II*\0\x08\0\0\0\x07\0".to_vec();
        for (tag, value) in sizes.into_iter().chain(strip) {
            // A tag, the type LONG, a count of 1 and the value.
            head.extend(
                [tag | 4 << 16, 1, value as u32]
                    .into_iter()
                    .flat_map(u32::to_le_bytes),
            );
        }
        head.resize(HEAD, 0);
        let mut file = BufWriter::new(File::create(folder.join("job.tif"))?);
        file.write_all(&head)?;
        rows.into_iter().try_for_each(|row| file.write_all(row))?;
        Ok(file.flush()?)
    }

    /// Our time, which includes building the screens.
    fn screen(folder: &Path, method: Method, compression: Compression) -> Result<f64> {
        let platesetter = Platesetter::new(Screening::new(method, 2400.0)).compression(compression);
        let separation = Separation::new([folder.join("job.tif")]).dpi(300.0);
        let before = seconds(libc::RUSAGE_SELF);
        let plates =
            separation.screen(folder.join("ours.tif"), &platesetter, &mut Files::default())?;
        let spent = seconds(libc::RUSAGE_SELF) - before;
        plates.files.iter().try_for_each(fs::remove_file)?;
        Ok(spent)
    }

    /// Ghostscript's time for the four plates one by one, which is far faster than `tiffsep1`.
    fn ghostscript(folder: &Path, device: &str) -> Option<f64> {
        let before = seconds(libc::RUSAGE_CHILDREN);
        for (ink, angle) in [15, 75, 0, 45].into_iter().enumerate() {
            let status = Command::new("gs")
                .args(["-q", "-r2400", "-dMaxStripSize=0", "-dAdjustWidth=0"])
                .args([format!("-sDEVICE={device}"), format!("-dANGLE={angle}")])
                .args([
                    format!("--permit-file-read=gray{ink}"),
                    format!("-sPLATE=gray{ink}"),
                ])
                .args(["-o", "theirs", "page.ps"])
                .current_dir(folder)
                .status();
            status.ok().filter(|status| status.success())?;
            fs::remove_file(folder.join("theirs")).ok()?;
        }
        Some(seconds(libc::RUSAGE_CHILDREN) - before)
    }

    fn seconds(who: libc::c_int) -> f64 {
        let usage = usage(who);
        let times = [usage.ru_utime, usage.ru_stime];
        times
            .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
            .iter()
            .sum()
    }

    fn usage(who: libc::c_int) -> libc::rusage {
        // SAFETY: zeros are a valid `rusage`, and the call only fills it in.
        unsafe {
            let mut usage = std::mem::zeroed();
            libc::getrusage(who, &raw mut usage);
            usage
        }
    }
}
