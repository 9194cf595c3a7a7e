//! icas, Little CMS, moxcms and a memory copy, behind one signature.

use std::ops::ControlFlow;

use icas_core::Backend;
use icas_profile::{Band, Layout, Model, Options, Plates, Press, Sample, Separator, Source, icc};
use lcms2::{Flags, Intent, PixelFormat, Profile, Transform};

use crate::Picture;

/// Something that turns source bytes into ink bytes.
pub type Contender = Box<dyn Fn(&[u8], &mut [u8])>;

/// One picture, at one depth, for one press.
pub struct Work {
    press: Press,
    /// The press's ICC profile, which is what the peers separate with.
    profile: Vec<u8>,
    /// Pixels across and down.
    pub size: [usize; 2],
    layout: Layout,
    sample: Sample,
    /// The source.
    pub pixels: Vec<u8>,
    /// Room for the inks, already touched.
    pub inks: Vec<u8>,
}

impl Work {
    /// sRGB pixels for a built-in press, or for some of its inks as in `fogra51 MK`.
    pub fn new(press: &str, picture: Picture, sample: Sample) -> Self {
        let mut words = press.split(' ');
        let press = Press::built_in(words.next().unwrap_or_default()).expect("a built-in press");
        let press = words.fold(press, |press, inks| {
            press.with_inks(inks).expect("its inks")
        });
        let profile =
            icc::output_profile(&press, &Options::default(), icc::Version::V2).expect("a profile");
        let [width, height] = picture.size();
        let inks = vec![1; width * height * press.inks().len() * sample.bytes()];
        Self {
            press,
            profile,
            size: [width, height],
            layout: Layout::Rgb,
            sample,
            pixels: picture.bytes(sample),
            inks,
        }
    }

    /// The same picture as a conventional CMYK separation, to be separated again.
    pub fn cmyk(picture: Picture, sample: Sample) -> Self {
        let mut work = Self::new("fogra51", picture, sample);
        let mut options = Options::default();
        options.black = icas_profile::Black::Light;
        work.icas_with(&options)(&work.pixels, &mut work.inks);
        Self {
            layout: Layout::Cmyk,
            pixels: work.inks.clone(),
            ..work
        }
    }

    fn separator(&self, options: &Options) -> Separator {
        let source = if self.layout == Layout::Cmyk {
            Source::from_icc(&self.profile).expect("a source")
        } else {
            Source::srgb()
        };
        Separator::new(&self.press, &source, options).expect("a separator")
    }

    fn icas_with(&self, options: &Options) -> Contender {
        let (separator, layout, sample) = (self.separator(options), self.layout, self.sample);
        let [width, height] = self.size;
        Box::new(move |pixels, inks| {
            let band = Band::from_bytes(pixels, sample, layout, width, height);
            separator
                .separate(band, Plates::chunky_bytes(inks, sample))
                .expect("buffers that fit");
        })
    }

    /// icas on one thread.
    pub fn icas(&self, model: Model, backend: Backend) -> Contender {
        let mut options = Options::default();
        (options.model, options.backend) = (model, backend);
        self.icas_with(&options)
    }

    /// icas's default path on a pool of threads.
    pub fn icas_threads(&self, threads: usize) -> Contender {
        let (separator, layout, sample) = (
            self.separator(&Options::default()),
            self.layout,
            self.sample,
        );
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .expect("threads");
        let [width, height] = self.size;
        Box::new(move |pixels, inks| {
            let (band, plates) = (
                Band::from_bytes(pixels, sample, layout, width, height),
                Plates::chunky_bytes(inks, sample),
            );
            pool.install(|| {
                separator.separate_parallel(band, plates, |_| ControlFlow::Continue(()))
            })
            .expect("buffers that fit");
        })
    }

    /// Little CMS with its default optimisations: relative, with black point compensation.
    pub fn lcms2(&self) -> Contender {
        let format = |space: u32, channels: usize| {
            let float = if self.sample == Sample::F32 {
                1 << 22
            } else {
                0
            };
            PixelFormat(float | space << 16 | (channels as u32) << 3 | self.sample.bytes() as u32)
        };
        let (inks, press) = (
            self.press.inks().len(),
            Profile::new_icc(&self.profile).expect("a profile"),
        );
        let to = match inks {
            1 => format(3, 1),
            4 => format(6, 4),
            _ => format(14 + inks as u32, inks),
        };
        let (source, from) = match self.layout {
            Layout::Cmyk => (
                Profile::new_icc(&self.profile).expect("a profile"),
                format(6, 4),
            ),
            _ => (Profile::new_srgb(), format(4, 3)),
        };
        let flags = Flags::BLACKPOINT_COMPENSATION;
        let transform: Transform<u8, u8> = Transform::new_flags(
            &source,
            from,
            &press,
            to,
            Intent::RelativeColorimetric,
            flags,
        )
        .expect("a transform");
        Box::new(move |pixels, inks| transform.transform_pixels(pixels, inks))
    }

    /// moxcms with its defaults, where it can do this work.
    pub fn moxcms(&self) -> Option<Contender> {
        use moxcms::{ColorProfile, Layout as Channels, RenderingIntent, TransformOptions};
        let press = ColorProfile::new_from_slice(&self.profile).ok()?;
        let (source, from) = match self.layout {
            Layout::Cmyk => (press.clone(), Channels::Rgba),
            _ => (ColorProfile::new_srgb(), Channels::Rgb),
        };
        let to = [
            Channels::Rgba,
            Channels::Inks5,
            Channels::Inks6,
            Channels::Inks7,
        ][self.press.inks().len().checked_sub(4)?];
        let options = TransformOptions {
            rendering_intent: RenderingIntent::RelativeColorimetric,
            ..Default::default()
        };
        macro_rules! contender {
            ($create:ident) => {{
                let transform = source.$create(from, &press, to, options).ok()?;
                Box::new(move |pixels: &[u8], inks: &mut [u8]| {
                    transform
                        .transform(bytemuck::cast_slice(pixels), bytemuck::cast_slice_mut(inks))
                        .expect("buffers that fit");
                })
            }};
        }
        Some(match self.sample {
            Sample::U8 => contender!(create_transform_8bit),
            Sample::U16 => contender!(create_transform_16bit),
            _ => contender!(create_transform_f32),
        })
    }

    /// Reads the source and fills the output, computing nothing.
    pub fn copy() -> Contender {
        Box::new(|pixels, inks| {
            inks.chunks_mut(pixels.len())
                .for_each(|part| part.copy_from_slice(&pixels[..part.len()]))
        })
    }
}
