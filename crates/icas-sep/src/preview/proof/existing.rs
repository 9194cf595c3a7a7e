//! The proof of a separation that has been written already.

use std::path::{Path, PathBuf};

use icas_profile::Press;

use super::{Display, PressOrigin, Proof, Separation, Size};
use crate::preview::PreviewError;
use crate::settings::Settings;
use crate::{Error, ErrorKind, Files};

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
/// `inputs` is one separated file, or all the plates of a job. Of the settings, those for the press,
/// the page, the monitor, the paper and replacing files are used. If they name no press, it is the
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
    separation.adopt_spots(&press);
    let plates = separation.plates(&press);
    let plates = plates.map_err(|reason| Error::in_file(ErrorKind::Setup, first, reason))?;
    files.check_output(output, settings.force)?;

    let size = Size::of(separation.info());
    let proof = Proof::create(
        output,
        settings.force,
        size,
        &press,
        &display,
        settings.paper,
    )?;
    separation.print(&plates, &proof)?;
    proof.stage()?.publish()?;
    Ok(ProofSummary {
        width: size.width,
        height: size.height,
        display: display.name().into(),
        notices: separation.notices(&press, press_from),
        press,
        press_from,
    })
}

fn press_for(
    separation: &Separation,
    path: &Path,
    settings: &Settings,
    files: &mut Files,
) -> Result<(Press, PressOrigin), Error> {
    if settings.press.is_some() {
        return Ok((settings.load_press(files)?, PressOrigin::Given));
    }
    let own = separation.own_press(&settings.cache());
    let (press, origin) = own.map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))?;
    let press = settings
        .choose_inks(press)
        .map_err(|error| error.at(path))?;
    Ok((press, origin))
}
