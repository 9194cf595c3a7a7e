//! What is known of a page before any of its pixels.

use icas_image::resolution::Resolution;
use icas_profile::{Lab, Press};

/// The size of a page, and what its rows hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// Pixels an inch, across and down, if they are known.
    pub dpi: Option<[f64; 2]>,
    /// One for each plane of a row: the press's inks in its order, and then the others.
    pub colorants: Vec<Colorant>,
    /// Whether one more plane follows theirs, with straight alpha in which 0 is clear.
    pub has_alpha: bool,
    /// Whether rows tell which kind of [`Object`](crate::Object) each pixel shows.
    pub has_objects: bool,
    /// The left, top, right and bottom of the finished page, in pixels, if it is cut from the sheet.
    pub trim: Option<[f64; 4]>,
    /// Whether its file says that it has been trapped.
    pub is_trapped: bool,
}

/// An ink, or something else that has a plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Colorant {
    /// As the press or the file spells it.
    pub name: String,
    /// What it is for.
    pub kind: ColorantKind,
    /// The media-relative colour of its solid.
    pub color: Lab,
}

/// What a [`Colorant`] is for. They print in this order, and in the sheet's within one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ColorantKind {
    /// Opaque white, which lies under the colours.
    White,
    /// One of the press's inks. The ink limit is about these.
    Process,
    /// A colour of its own.
    Spot,
    /// Varnish, foil, glue and the like, which have a plate but are no colour.
    Finish,
    /// A die line, crease or other drawing for people and machines, which is not printed.
    Guide,
}

impl Sheet {
    /// A sheet without alpha, objects or a trim box.
    pub fn new([width, height]: [u32; 2], dpi: Option<[f64; 2]>, colorants: Vec<Colorant>) -> Self {
        Self {
            width,
            height,
            dpi,
            colorants,
            has_alpha: false,
            has_objects: false,
            trim: None,
            is_trapped: false,
        }
    }

    /// [`Sheet::dpi`], as picture files want it.
    pub fn resolution(&self) -> Option<Resolution> {
        self.dpi.map(|[x, y]| Resolution { x, y })
    }

    /// The number of planes in a row.
    pub fn planes(&self) -> usize {
        self.colorants.len() + usize::from(self.has_alpha)
    }

    /// The names of the colorants.
    pub fn names(&self) -> Vec<&str> {
        self.colorants.iter().map(|each| &*each.name).collect()
    }

    /// The planes of the colorants of these kinds.
    pub fn planes_of(&self, kinds: &[ColorantKind]) -> Vec<usize> {
        let planes = 0..self.colorants.len();
        Vec::from_iter(planes.filter(|&plane| kinds.contains(&self.colorants[plane].kind)))
    }

    /// The planes of all colorants but the guides.
    pub fn inked_planes(&self) -> Vec<usize> {
        let planes = 0..self.colorants.len();
        Vec::from_iter(planes.filter(|&plane| !self.colorants[plane].is_guide()))
    }

    /// The planes of the colorants, in the order of printing.
    pub fn printing_order(&self) -> Vec<usize> {
        let mut planes = Vec::from_iter(0..self.colorants.len());
        planes.sort_by_key(|&plane| self.colorants[plane].kind);
        planes
    }
}

impl Colorant {
    /// Stands for a colour that is not known: a grey as dark as magenta.
    pub const UNKNOWN_COLOR: Lab = Lab::new(50.0, 0.0, 0.0);

    /// A colorant of a known kind.
    pub fn new(name: impl Into<String>, kind: ColorantKind, color: Lab) -> Self {
        Self {
            name: name.into(),
            kind,
            color,
        }
    }

    /// One that is not the press's. Its name tells whether it is a colour.
    pub fn spot(name: impl Into<String>, color: Lab) -> Self {
        let name = name.into();
        Self::new(&name, crate::purpose::kind_of(&name), color)
    }

    /// Whether it is a drawing, and no ink.
    pub fn is_guide(&self) -> bool {
        self.kind == ColorantKind::Guide
    }

    /// Whether a user means it by this name. Case and spaces do not count, and a press's ink also
    /// answers to its first letter, or black to `K`.
    pub fn answers_to(&self, name: &str) -> bool {
        let folded = |name: &str| name.to_lowercase().replace(char::is_whitespace, "");
        let [own, name] = [folded(&self.name), folded(name)];
        let letter = match own.trim_start_matches("process") {
            "black" => Some('k'),
            other => other.chars().next(),
        };
        own == name || (self.kind == ColorantKind::Process && name.chars().eq(letter))
    }

    /// The inks of a press, in its order.
    pub fn of_press(press: &Press) -> Vec<Self> {
        let inks = press.inks().iter();
        Vec::from_iter(inks.map(|ink| Self::new(ink.name(), ColorantKind::Process, ink.solid())))
    }
}
