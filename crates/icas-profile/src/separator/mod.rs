//! The separator: built once, then called on bands from any thread.

mod arrangement;
mod buffers;
mod coverage;
mod direct;
mod front;
mod parallel;
mod rearrange;

use icas_core::Backend;
use icas_core::kernel::{InkTable, Inks, Limits, Pipeline, Rows};

pub use arrangement::Extra;
pub use buffers::{Band, Layout, Plates, Sample, SampleType};
pub use coverage::Coverage;

use crate::inverse::{self, Aim};
use crate::table::{Direct, gray_ramp};
use crate::{Error, Options, Press, Source, Space, ink_table};

/// Separates pixels of one source for one press.
///
/// A press whose inks surround grey and include black is solved in closed form. Any other goes
/// through a table of its inks.
///
/// Building it does everything slow or fallible. After that it is immutable, `Send` and `Sync`.
///
/// ```
/// use icas_profile::{Band, Layout, Options, Plates, Press, Separator, Source};
/// let press = Press::built_in("fogra51")?;
/// let separator = Separator::new(&press, &Source::srgb(), &Options::default())?;
///
/// let white_and_black: [u8; 6] = [255, 255, 255, 0, 0, 0];
/// let mut cmyk = [0u8; 8];
/// separator.separate(Band::new(&white_and_black, Layout::Rgb, 2, 1), Plates::chunky(&mut cmyk))?;
/// assert_eq!(cmyk, [0, 0, 0, 0, 0, 0, 0, 255]);
/// # Ok::<(), icas_profile::Error>(())
/// ```
#[derive(Clone)]
pub struct Separator {
    engine: Engine,
    backend: Backend,
    space: Space,
    inks: usize,
    /// The kinds of object that have separators of their own.
    kinds: Vec<(u8, Separator)>,
}

/// What the pixels go through.
#[derive(Clone)]
enum Engine {
    Solver(Box<Pipeline>),
    Table(InkTable),
    Direct(Direct),
}

impl Separator {
    /// Builds the tables, on rayon's current pool, or reads them from the options' cache.
    ///
    /// # Errors
    /// When an option is out of range, the analytic model is asked of inks that lack black or do not
    /// surround grey, or the source's profile cannot be applied.
    pub fn new(press: &Press, source: &Source, options: &Options) -> Result<Self, Error> {
        let engine = if ink_table::serves_source(press, source, options) {
            Engine::Table(ink_table::kernel(press, source, options)?)
        } else if let Some(direct) = Direct::new(press, source, options)? {
            Engine::Direct(direct)
        } else {
            Engine::Solver(Box::new(Self::pipeline(press, source, options)?))
        };
        Ok(Self {
            engine,
            backend: options.backend,
            space: source.space(),
            inks: press.inks().len(),
            kinds: Vec::new(),
        })
    }

    fn pipeline(press: &Press, source: &Source, options: &Options) -> Result<Pipeline, Error> {
        let inking = options.inking(press)?;
        let aim = Aim::of(options);
        let solver = inverse::solver(press, inking.model)?;
        let (front, carriers) = front::build(press, source, inking, aim, &options.cache)?;
        let has_grays = matches!(source.space(), Space::Gray | Space::Rgb);
        let ramp = has_grays
            .then(|| gray_ramp(press, source, inking, aim))
            .transpose()?;
        let limits = Limits {
            total: inking.limit,
            black: inking.max_black,
            min_dot: options.min_dot.area(),
            keep_black: options.keep_black,
        };
        Ok(Pipeline::new(
            &solver,
            front,
            ramp,
            Inks::new(&solver, press.black(), carriers),
            limits,
        ))
    }

    /// The number of plates.
    pub fn ink_count(&self) -> usize {
        self.inks
    }

    /// The instruction set in use.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The same separator on another instruction set.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        for (_, separator) in &mut self.kinds {
            separator.backend = backend;
        }
        self
    }

    /// Has `separator` take the pixels that [`Band::with_kinds`] marks with `kind`, so that text,
    /// fills and pictures can each get their own black. This one takes all other pixels.
    ///
    /// # Errors
    /// When the two differ in their source's kind of space or in their number of inks.
    pub fn with_kind(mut self, kind: u8, mut separator: Self) -> Result<Self, Error> {
        if (separator.space, separator.inks) != (self.space, self.inks) {
            let fault = "each kind of object needs a separator of the same inks and kind of source";
            return Err(Error::Option(fault.into()));
        }
        separator.kinds.clear();
        self.kinds.retain(|(other, _)| *other != kind);
        self.kinds.push((kind, separator));
        Ok(self)
    }

    fn for_kind(&self, kind: Option<u8>) -> &Self {
        let own = self.kinds.iter().find(|(each, _)| Some(*each) == kind);
        own.map_or(self, |(_, separator)| separator)
    }

    /// Separates a band on the calling thread. It does not allocate, start threads or touch files,
    /// and needs under 64 KiB of stack (1 MiB if `icas-core` is built without optimisation). A
    /// pixel's inks depend on that pixel alone.
    ///
    /// # Errors
    /// When the band's layout is not of the source's space, or a buffer has the wrong size. Nothing
    /// is written then.
    pub fn separate(&self, band: Band, mut plates: Plates) -> Result<(), Error> {
        let strides = self.check(&band, &plates)?;
        if band.width > 0 && !band.is_plain_for(&plates) {
            return rearrange::run(self, &band, &mut plates, strides);
        }
        if band.width == 0 || band.height == 0 {
            return Ok(());
        }
        let rows = Rows {
            bytes: band.bytes,
            channels: band.layout.kernel(),
            width: band.width,
            height: band.height,
            samples: [band.sample.kernel(), plates.sample.kernel()],
            strides,
        };
        match &self.engine {
            Engine::Solver(pipeline) => pipeline.run(self.backend, rows, plates.target()),
            Engine::Table(table) => table.run(self.backend, rows, plates.target()),
            Engine::Direct(direct) => direct::run(direct, self.inks, &band, &mut plates, strides),
        }
        Ok(())
    }

    /// The strides of the source and the output, if the band can be separated.
    fn check(&self, band: &Band, plates: &Plates) -> Result<[usize; 2], Error> {
        let space = band.layout.space();
        if space != self.space && (space, self.space) != (Space::Gray, Space::Rgb) {
            return Err(Error::Layout {
                source_space: self.space.name(),
                pixels: space.name(),
            });
        }
        Ok([band.check()?, plates.check(band, self.inks)?])
    }
}

impl std::fmt::Debug for Separator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Separator");
        fields
            .field("space", &self.space)
            .field("inks", &self.inks)
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
