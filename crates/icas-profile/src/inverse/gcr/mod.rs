//! Black generation: how much of a colour's grey is printed with black ink, which the trade calls
//! grey component replacement (GCR), and how the rest keeps within the limit on total ink (TAC).
//!
//! A press can print most colours in many ways. Each black mode picks one, by spanning a sector with
//! just three coordinates from 0 to 1: its two inks, and a darkness. In min-ink and heavy, darkness
//! is black ink. In medium and light it is first a grey of chromatic inks, and black joins later.
//! All but min-ink then have a deep stage, in which black is at its most and the grey rises to the
//! limit.
//!
//! **Contract.** The amounts are continuous across sectors and stages. At no darkness there is
//! neither black nor grey. Black never falls as darkness rises, and the grey never takes the total
//! over the limit. The limit on black is applied later, by `max_black.rs`.

mod balance;

use icas_core::Mix;
use icas_core::kernel::{Fourth, MAX_INKS};

use crate::options::Inking;
use crate::press::Areas;
use crate::{Black, Press};
use balance::{balanced_gray, darkest_neutral};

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

/// The two parts of the way from paper to the darkest grey.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    /// Black rises to its most.
    Main,
    /// Then chromatic inks are added under it, which the trade calls UCA.
    Deep,
}

/// The most dot area that the grey component may give a plate. Past this it would leave the sector's
/// inks nothing to change.
const MOST_GRAY: f64 = 0.97;
/// The latest that black may start, as a share of the way to the darkest grey.
const LATEST_START: f64 = 0.9;
/// In highlights, the grey component starts to give way to black when an ink passes this dot area.
/// Skin tones stay below it, and so stay free of black.
const GIVE_WAY_FROM: f64 = 0.6;
/// A solid grey of chromatic inks darkens this much as solid black does: on coated paper they are
/// L* 24 and 17.
const GRAY_STRENGTH: f64 = 0.9;

/// Black below this dot area is faded out of clean colours. That takes 3% down to 1%, and never
/// removes more than 2 points.
const STRAY_BLACK: f64 = 0.07;
/// A colour counts fully as no grey once one of its inks has this dot area.
const COLORFUL: f64 = 0.35;

/// The shape of a conventional black, after it has started.
struct BlackCurve {
    /// The share of what is left of the way to solid that the grey component still rises.
    gray_rise: f64,
    /// The power by which black rises. The higher, the longer it stays low.
    black_power: f64,
}

/// Black and the chromatic inks share the middle tones about equally.
const MEDIUM: BlackCurve = BlackCurve {
    gray_rise: 0.45,
    black_power: 1.4,
};
/// A skeleton black, which leaves the middle tones to the chromatic inks.
const LIGHT: BlackCurve = BlackCurve {
    gray_rise: 0.7,
    black_power: 1.9,
};

impl Black {
    /// Whether greys are printed mostly with chromatic inks.
    pub(crate) fn is_conventional(self) -> bool {
        matches!(self, Self::Medium | Self::Light)
    }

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

/// A black mode on a press.
pub(crate) struct Gcr {
    pub(crate) inking: Inking,
    /// The grey balance: how much of the grey component each plate carries.
    pub(crate) balance: Areas,
    /// The two plates of each sector.
    pub(crate) sectors: Vec<[usize; 2]>,
    pub(crate) black_plate: usize,
    most_gray: f64,
    /// The black at which the main stage ends.
    most_black: f64,
}

impl Gcr {
    pub(crate) fn new(press: &Press, solver: &icas_core::Solver, inking: Inking) -> Self {
        let many = press.inks().len() > 4;
        let balance = match inking.black {
            Black::MinInk => Areas::default(),
            Black::Heavy if many => darkest_neutral(press, inking.limit),
            Black::Heavy => {
                std::array::from_fn(|plate| f64::from(plate < 4 && plate != press.black()))
            }
            Black::Medium | Black::Light => balanced_gray(press, solver),
        };
        let sectors = solver
            .sectors()
            .map(|pair| pair.map(|ink| press.plate(ink)))
            .collect();
        let most_gray = MOST_GRAY / balance.into_iter().fold(1.0, f64::max);
        Self {
            inking,
            balance,
            sectors,
            black_plate: press.black(),
            most_gray,
            most_black: 1.0,
        }
    }

    /// Heavy black that ends at the limit on black, with this mode's grey balance. Its deep stage holds
    /// every mixture that has black at that limit.
    pub(super) fn up_to_max_black(&self) -> Self {
        Self {
            inking: Inking {
                black: Black::Heavy,
                ..self.inking
            },
            sectors: self.sectors.clone(),
            most_black: self.inking.max_black,
            ..*self
        }
    }

    pub(super) fn stages(&self) -> &'static [Stage] {
        match self.inking.black {
            Black::MinInk => &[Stage::Main],
            _ => &[Stage::Main, Stage::Deep],
        }
    }

    /// The grey component that would bring these amounts to the ink limit.
    fn room(&self, sector: usize, [u, v]: [f64; 2], black: f64) -> f64 {
        let [first, second] = self.sectors[sector].map(|plate| self.balance[plate]);
        let cost = self.balance.iter().sum::<f64>() - first * u - second * v;
        ((self.inking.limit - black - u - v) / cost.max(1e-3)).clamp(0.0, self.most_gray)
    }

    /// The amounts for the sector's two inks `u` and `v` at the darkness `t`.
    pub(super) fn amounts(&self, sector: usize, stage: Stage, [u, v, t]: [f64; 3]) -> Amounts {
        let (gray, black) = self.curves(if stage == Stage::Main { t } else { 1.0 });
        // Only black can darken a colour whose ink is nearly solid without dulling it further. So the
        // grey component gives way, late in highlights and early in shadows, and black makes up for it.
        let late =
            |area: f64| 1.0 - super::smoothstep((area - GIVE_WAY_FROM) / (1.0 - GIVE_WAY_FROM));
        let highlight = gray * (1.0 - black).powi(2);
        let wanted =
            highlight * late(u) * late(v) + (gray - highlight) * (1.0 - u * u) * (1.0 - v * v);
        let black = self.most_black
            * (1.0 - (1.0 - black) * (1.0 - GRAY_STRENGTH * gray) / (1.0 - GRAY_STRENGTH * wanted));
        let room = self.room(sector, [u, v], black);
        // A minimum with a rounded corner, which the spline can follow.
        let gray = wanted * room / (wanted.powi(4) + room.powi(4)).sqrt().sqrt().max(1e-9);
        let gray = if stage == Stage::Main {
            gray
        } else {
            gray + t * (room - gray)
        };
        Amounts::from_array(sector, [u, v, black, gray])
    }

    /// A place in the main stage, with its black faded out if it is slight and the colour is no grey.
    ///
    /// A few black dots pepper a clean sky or tint, and the eye minds that more than the half ΔE00
    /// by which the colour is lighter without them.
    pub(super) fn without_stray_black(&self, [u, v, t]: [f64; 3]) -> [f64; 3] {
        if self.inking.black.is_conventional() {
            return [u, v, t];
        }
        let colorful = super::smoothstep(u.max(v) / COLORFUL);
        [
            u,
            v,
            t * (1.0 - colorful * (1.0 - super::smoothstep(t / STRAY_BLACK))),
        ]
    }

    /// The grey component and black along the grey axis.
    fn curves(&self, t: f64) -> (f64, f64) {
        let BlackCurve {
            gray_rise: rise,
            black_power,
        } = match self.inking.black {
            Black::MinInk | Black::Heavy => return (0.0, t),
            Black::Medium => MEDIUM,
            Black::Light => LIGHT,
        };
        let strongest = self.balance.into_iter().fold(f64::EPSILON, f64::max);
        let start = (self.inking.black_start / strongest).min(LATEST_START);
        let past = ((t - start) / (1.0 - start)).clamp(0.0, 1.0);
        let gray = t.min(start) + (1.0 - start) * rise * (1.0 - libm::pow(1.0 - past, 1.0 / rise));
        (gray, libm::pow(past, black_power))
    }

    /// The amounts, held to their ranges and to the ink limit as the kernel holds them.
    pub(crate) fn held(&self, amounts: Amounts) -> Amounts {
        let Mix {
            sector,
            areas,
            black,
        } = amounts.mix;
        let areas = areas.map(|area| area.clamp(0.0, 1.0));
        let black = black.clamp(0.0, self.most_black);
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
            areas[plate] + gray * self.balance[plate] * (1.0 - areas[plate]).max(0.0)
        });
        areas[self.black_plate] = mix.black;
        areas
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inverse::testing::{BLACKS, inverse, presses};

    #[test]
    fn amounts_are_continuous_rise_with_darkness_and_keep_the_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        for press in presses() {
            for black in BLACKS {
                let gcr = inverse(&press, black).gcr;
                let areas = |sector: usize, stage: Stage, place: [f64; 3]| {
                    gcr.areas(gcr.held(gcr.amounts(sector, stage, place)))
                };
                let same = |a: Areas, b: Areas| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9);
                for _ in 0..200 {
                    let sector = random.usize(..gcr.sectors.len());
                    let [u, v, t] = [(); 3].map(|()| random.f64());
                    let bare = gcr.amounts(sector, Stage::Main, [u, v, 0.0]);
                    assert!(bare.gray == 0.0 && bare.mix.black.abs() < 1e-12);
                    let [lighter, darker] =
                        [0.9 * t, t].map(|t| gcr.amounts(sector, Stage::Main, [u, v, t]).mix.black);
                    assert!(
                        lighter <= darker + 1e-12 && darker <= 1.0,
                        "{press:?} {black:?}"
                    );
                    for &stage in gcr.stages() {
                        let next = (sector + 1) % gcr.sectors.len();
                        assert!(same(
                            areas(sector, stage, [0.0, v, t]),
                            areas(next, stage, [v, 0.0, t])
                        ));
                        assert!(
                            areas(sector, stage, [u, v, t]).iter().sum::<f64>()
                                <= gcr.inking.limit + 1e-9
                        );
                    }
                    assert!(same(
                        areas(sector, Stage::Main, [u, v, 1.0]),
                        areas(sector, Stage::Deep, [u, v, 0.0])
                    ));
                }
            }
        }
    }

    #[test]
    fn stray_black_leaves_clean_colours_but_not_greys() {
        let gcr = inverse(&presses()[0], Black::MinInk).gcr;
        assert!(gcr.without_stray_black([0.45, 0.02, 0.03])[2] < 0.015);
        assert_eq!(gcr.without_stray_black([0.0, 0.0, 0.03])[2], 0.03);
        assert_eq!(gcr.without_stray_black([0.45, 0.02, 0.1])[2], 0.1);
    }
}
