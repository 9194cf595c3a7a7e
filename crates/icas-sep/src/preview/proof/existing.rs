//! The proof of a separation that has been written already.

use std::path::{Path, PathBuf};

use icas_plates::{Misregister, Pipeline, Reduce, separated};
use icas_profile::Press;

use super::separation::print;
use super::{Display, Ground, PressOrigin, Proof, Separation, Size};
use crate::preview::PreviewError;
use crate::screen::PlateError;
use crate::settings::Settings;
use crate::{Error, ErrorKind, Files};

/// A separation of more pixels, such as a page's screened plates, is shown at about [`REDUCED_DPI`].
const MOST_PIXELS: u64 = 100_000_000;
const REDUCED_DPI: f64 = 300.0;

/// What a proof shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProofSummary {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// The press on which the separation is shown.
    pub press: Press,
    /// Where that press came from.
    pub press_from: PressOrigin,
    /// The name of the monitor's colour space.
    pub display: String,
    /// What was assumed in reading the separation. Show these to the user.
    pub notices: Vec<String>,
}

/// Writes a PNG picture of how a separation will print.
///
/// `inputs` is one separated file, or any plates of a job. Of the settings, those for the press,
/// the page, the spot library, proofs and replacing files are used. If they name no press, it is the
/// one that the separation names or embeds.
///
/// # Errors
/// See [`ErrorKind`]. After an error nothing has been written.
pub fn write_proof(
    inputs: &[impl AsRef<Path>],
    output: impl AsRef<Path>,
    settings: &Settings,
) -> Result<ProofSummary, Error> {
    let inputs: Vec<PathBuf> = inputs.iter().map(|input| input.as_ref().into()).collect();
    let output = output.as_ref();
    let first = inputs.first();
    let first = first.ok_or_else(|| Error::new(ErrorKind::Request, PreviewError::NoSeparation))?;
    super::check_name(output)?;
    let mut files = settings.files();
    inputs.iter().for_each(|input| files.protect(input));

    let mut separation = Separation::open(&inputs, settings.page)?;
    let display = Display::load(settings, &mut files)?;
    let (press, press_from) = press_for(&separation, first, settings, &mut files)?;
    let ground = Ground::of(settings);
    let roles = separation.roles(&press, &settings.load_spot_library(&mut files)?);
    let roles = roles.map_err(|reason| Error::in_file(ErrorKind::Setup, first, reason))?;
    let notices = separation.notices(&press, press_from, &roles, &ground);
    files.check_output(output, settings.force)?;

    let mut source = separated(separation.sheet(), &mut separation.files);
    let mut pipeline = Pipeline::new(&mut source);
    add_stages(&mut pipeline, settings).map_err(|error| error.at(first))?;
    let size = Size {
        width: pipeline.sheet().width,
        height: pipeline.sheet().height,
        resolution: pipeline.sheet().resolution(),
    };
    let proof = Proof::create(output, settings.force, size, &press, &display, ground)?;
    print(pipeline, &roles, &proof)?;
    proof.stage()?.publish()?;
    Ok(ProofSummary {
        width: size.width,
        height: size.height,
        display: display.name().into(),
        notices,
        press,
        press_from,
    })
}

/// Moves the plates and reduces them, as the settings say.
fn add_stages(pipeline: &mut Pipeline<'_>, settings: &Settings) -> Result<(), Error> {
    let checked = settings.check();
    checked.map_err(|reason| Error::new(ErrorKind::Request, reason))?;
    let sheet = pipeline.sheet().clone();
    let dpi = || (sheet.dpi).ok_or(Error::new(ErrorKind::Input, PlateError::NoResolution));
    if let Some(distance) = settings.misregister {
        pipeline.push(Misregister::new(&sheet, dpi()?, distance));
    }
    let is_huge = u64::from(sheet.width) * u64::from(sheet.height) > MOST_PIXELS;
    let usual = Some(REDUCED_DPI).filter(|_| is_huge && sheet.dpi.is_some());
    if let Some(wanted) = settings.proof_dpi.or(usual) {
        let block = dpi()?.map(|dpi| (dpi / wanted).round().max(1.0) as u32);
        pipeline.push(Reduce::new(&sheet, block));
    }
    Ok(())
}

fn press_for(
    separation: &Separation,
    path: &Path,
    settings: &Settings,
    files: &mut Files,
) -> Result<(Press, PressOrigin), Error> {
    if settings.press.is_some() || settings.names_ink_colors() {
        return Ok((settings.load_press(files)?, PressOrigin::Given));
    }
    let own = separation.own_press(&settings.cache());
    let (press, origin) = own.map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))?;
    let press = settings
        .choose_inks(press)
        .map_err(|error| error.at(path))?;
    Ok((press, origin))
}
