//! Black generation: how one number for darkness becomes black ink and a grey component.
//!
//! Every mode spans a sector with the two inks `u`, `v` and a darkness `t`, so every mode is inverted
//! by the same three-dimensional search. The richer modes have a second, deep stage, in which black
//! is at its most and the grey component rises to the ink limit.

use icas_core::Mix;
use icas_core::kernel::{Fourth, MAX_INKS};

use super::carriers::{balanced_gray, darkest_neutral};
use crate::options::Inking;
use crate::press::Areas;
use crate::{Black, Press};

/// A sector's inks, black, and the grey that chromatic inks add. Amounts may lie outside 0..1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Amounts {
    pub(crate) mix: Mix,
    pub(crate) gray: f64,
}

impl Amounts {
    pub(crate) fn black_only(black: f64) -> Self {
        Self {
            mix: Mix {
                black,
                ..Mix::default()
            },
            gray: 0.0,
        }
    }

    pub(super) fn to_array(self) -> [f64; 4] {
        [
            self.mix.areas[0],
            self.mix.areas[1],
            self.mix.black,
            self.gray,
        ]
    }

    pub(super) fn from_array(sector: usize, [u, v, black, gray]: [f64; 4]) -> Self {
        Self {
            mix: Mix {
                sector,
                areas: [u, v],
                black,
            },
            gray,
        }
    }
}

/// Past this, the grey component would leave the sector's inks nothing to change.
const MOST_GRAY: f64 = 0.97;

impl Black {
    /// Which amount a table keeps beside its points. It is the one that must be exactly zero over
    /// wide regions, since interpolating it directly keeps it so.
    pub(crate) fn fourth(self) -> Fourth {
        match self {
            Self::MinInk => Fourth::Unused,
            Self::Heavy => Fourth::Gray,
            Self::Medium | Self::Light => Fourth::Black,
        }
    }
}

pub(crate) struct Recipe {
    pub(crate) inking: Inking,
    /// How much of the grey component each plate carries.
    pub(crate) carriers: Areas,
    /// The two plates of each sector.
    pub(crate) sectors: Vec<[usize; 2]>,
    pub(crate) black_plate: usize,
    most_gray: f64,
}

impl Recipe {
    pub(crate) fn new(press: &Press, solver: &icas_core::Solver, inking: Inking) -> Self {
        let many = press.inks().len() > 4;
        let carriers = match inking.black {
            Black::MinInk => Areas::default(),
            Black::Heavy if many => darkest_neutral(press, inking.max_black, inking.limit),
            Black::Heavy => {
                std::array::from_fn(|plate| f64::from(plate < 4 && plate != press.black()))
            }
            Black::Medium | Black::Light => balanced_gray(press, solver),
        };
        let sectors = solver
            .sectors()
            .map(|pair| pair.map(|ink| press.plate(ink)))
            .collect();
        let most_gray = MOST_GRAY / carriers.into_iter().fold(1.0, f64::max);
        Self {
            inking,
            carriers,
            sectors,
            black_plate: press.black(),
            most_gray,
        }
    }

    pub(super) fn stages(&self) -> usize {
        if self.inking.black == Black::MinInk {
            1
        } else {
            2
        }
    }

    /// The grey component that would bring these amounts to the ink limit.
    fn room(&self, sector: usize, [u, v]: [f64; 2], black: f64) -> f64 {
        let [first, second] = self.sectors[sector].map(|plate| self.carriers[plate]);
        let cost = self.carriers.iter().sum::<f64>() - first * u - second * v;
        ((self.inking.limit - black - u - v) / cost.max(1e-3)).clamp(0.0, self.most_gray)
    }

    pub(super) fn amounts(&self, sector: usize, stage: usize, [u, v, t]: [f64; 3]) -> Amounts {
        let (gray, black) = self.curves(if stage == 0 { t } else { 1.0 });
        // Only black can darken a colour whose ink is nearly solid without dulling it further. So the
        // grey component gives way, late in highlights and early in shadows, and black makes up for it.
        let late = |area: f64| 1.0 - super::smoothstep((area - 0.6) / 0.4);
        let highlight = gray * (1.0 - black).powi(2);
        let wanted =
            highlight * late(u) * late(v) + (gray - highlight) * (1.0 - u * u) * (1.0 - v * v);
        let black = self.inking.max_black
            * (1.0 - (1.0 - black) * (1.0 - 0.9 * gray) / (1.0 - 0.9 * wanted));
        let room = self.room(sector, [u, v], black);
        // A minimum with a rounded corner, which the spline can follow.
        let gray = wanted * room / (wanted.powi(4) + room.powi(4)).sqrt().sqrt().max(1e-9);
        let gray = if stage == 0 {
            gray
        } else {
            gray + t * (room - gray)
        };
        Amounts::from_array(sector, [u, v, black, gray])
    }

    /// The grey component and black along the grey axis.
    fn curves(&self, t: f64) -> (f64, f64) {
        let (rise, steepness) = match self.inking.black {
            Black::MinInk | Black::Heavy => return (0.0, t),
            Black::Medium => (0.45, 1.4),
            Black::Light => (0.7, 1.9),
        };
        let strongest = self.carriers.into_iter().fold(0.1, f64::max);
        let start = (self.inking.black_start / strongest).min(0.9);
        let past = ((t - start) / (1.0 - start)).clamp(0.0, 1.0);
        let gray = t.min(start) + (1.0 - start) * rise * (1.0 - (1.0 - past).powf(1.0 / rise));
        (gray, past.powf(steepness))
    }

    /// The amounts, held to their ranges and to the ink limit as the kernel holds them.
    pub(crate) fn held(&self, amounts: Amounts) -> Amounts {
        let Mix {
            sector,
            areas,
            black,
        } = amounts.mix;
        let (areas, black) = (
            areas.map(|area| area.clamp(0.0, 1.0)),
            black.clamp(0.0, self.inking.max_black),
        );
        let share = ((self.inking.limit - black) / (areas[0] + areas[1]).max(1e-9)).min(1.0);
        let areas = areas.map(|area| area * share);
        Amounts {
            mix: Mix {
                sector,
                areas,
                black,
            },
            gray: amounts.gray.min(self.room(sector, areas, black)).max(0.0),
        }
    }

    /// The dot area on each plate.
    pub(crate) fn areas(&self, Amounts { mix, gray }: Amounts) -> Areas {
        let mut areas = [0.0; MAX_INKS];
        for (&plate, area) in self.sectors[mix.sector].iter().zip(mix.areas) {
            areas[plate] = area;
        }
        areas = std::array::from_fn(|plate| {
            areas[plate] + gray * self.carriers[plate] * (1.0 - areas[plate]).max(0.0)
        });
        areas[self.black_plate] = mix.black;
        areas
    }
}
