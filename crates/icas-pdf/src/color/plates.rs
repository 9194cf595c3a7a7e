//! The press's inks as a PDF names them.

use icas_profile::{Ink, Press, icc};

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
    /// The same for each that it has.
    pub(super) shared: [Option<usize>; 4],
    /// The plate of black, or else of the darkest ink.
    pub(crate) black: usize,
    /// Whether the output intent is grey, under which DeviceCMYK means nothing.
    pub(crate) is_gray: bool,
}

impl Plates {
    pub(super) fn new(press: &Press) -> Self {
        let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
        let mut process = Ink::process_inks(&inks);
        process[BLACK] = press.black_ink();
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
            shared: process,
            black: press.black(),
            is_gray: icc::has_gray_intent(press),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.names.len()
    }

    /// Which of cyan, magenta, yellow and black a colorant is in DeviceCMYK.
    pub(crate) fn process_index(&self, colorant: Colorant) -> Option<usize> {
        let is_it = |plate: &Option<usize>| plate.map(Colorant::Plate) == Some(colorant);
        self.shared.iter().position(is_it).filter(|_| !self.is_gray)
    }

    /// Whether DeviceGray stands for these colorants: black alone, under a grey output intent.
    pub(crate) fn is_device_gray(&self, colorants: &[Colorant]) -> bool {
        self.is_gray
            && self.shared[BLACK].is_some_and(|black| colorants == [Colorant::Plate(black)])
    }

    /// The device space of the output intent.
    pub(crate) fn device_space(&self) -> &'static str {
        if self.is_gray {
            "DeviceGray"
        } else {
            "DeviceCMYK"
        }
    }
}

/// Which of cyan, magenta, yellow and black a PDF's name stands for.
pub(super) fn process_name(name: &[u8]) -> Option<usize> {
    Ink::PROCESS_NAMES
        .iter()
        .position(|ink| ink.as_bytes() == name)
}
