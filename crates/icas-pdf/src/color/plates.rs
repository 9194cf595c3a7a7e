//! The press's inks as a PDF names them.

use icas_profile::{Ink, Press};

use crate::syntax::Name;

/// Of cyan, magenta, yellow and black, the place of black.
pub(super) const BLACK: usize = 3;

/// What one component of an output colour prints on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Colorant {
    /// One of the press's inks.
    Plate(usize),
    /// A spot that is kept, by its place in the list of spots.
    Spot(usize),
}

pub(crate) struct Plates {
    /// All different, and with the process inks spelled as RIPs expect.
    pub(crate) names: Vec<Name>,
    /// The plates of cyan, magenta, yellow and black, if the press has all four.
    pub(crate) process: Option<[usize; 4]>,
    pub(crate) black: usize,
}

impl Plates {
    pub(super) fn new(press: &Press) -> Self {
        let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
        let mut process = Ink::process_inks(&inks);
        process[BLACK] = Some(press.black());
        let mut names: Vec<Name> = Vec::new();
        for (plate, ink) in inks.iter().enumerate() {
            let name = match process.iter().position(|found| *found == Some(plate)) {
                Some(index) => Ink::PROCESS_NAMES[index].to_owned(),
                // In PDF `All` and `None` mean every plate and no plate.
                None if ["All", "None", "", "Black"].contains(ink) => format!("{ink} ink"),
                None if names.iter().any(|name| name == ink.as_bytes()) => {
                    format!("{ink} {}", plate + 1)
                }
                None => (*ink).to_owned(),
            };
            names.push(name.into());
        }
        Self {
            names,
            process: press.process_plates(),
            black: press.black(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.names.len()
    }

    /// Which of cyan, magenta, yellow and black a colorant is.
    pub(crate) fn process_index(&self, colorant: Colorant) -> Option<usize> {
        let mut process = self.process?.into_iter();
        process.position(|plate| colorant == Colorant::Plate(plate))
    }
}

/// Which of cyan, magenta, yellow and black a PDF's name stands for.
pub(super) fn process_name(name: &[u8]) -> Option<usize> {
    Ink::PROCESS_NAMES
        .iter()
        .position(|ink| ink.as_bytes() == name)
}
