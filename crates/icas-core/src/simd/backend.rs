//! Choosing an instruction set at run time.

use std::fmt;

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
use super::neon::Neon;
use super::{Task, portable::Portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

/// An instruction set that this CPU supports. Results of different back ends agree within one
/// 8-bit code.
///
/// ```
/// use icas_core::Backend;
/// assert!(Backend::available().contains(&Backend::widest()));
/// assert_eq!(Backend::named("portable").unwrap().name(), "portable");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ))]
    Neon(Neon),
}

impl Backend {
    /// The back end that every CPU has. It uses the vectors that the compiler can count on.
    pub const PORTABLE: Self = Self(Kind::Portable);

    /// The fastest back end of this CPU.
    pub fn widest() -> Self {
        Self::supported().last().unwrap_or(Self::PORTABLE)
    }

    /// Every back end of this CPU, narrowest first.
    pub fn available() -> Vec<Self> {
        Self::supported().collect()
    }

    /// The back end with this [name](Self::name), if this CPU has it.
    pub fn named(name: &str) -> Option<Self> {
        Self::supported().find(|backend| backend.name() == name)
    }

    /// `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(_) => "avx512",
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Kind::Neon(_) => "neon",
        }
    }

    fn supported() -> impl Iterator<Item = Self> {
        let kinds = [
            Some(Kind::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Kind::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Kind::Avx512),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Some(Kind::Neon(Neon)),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            Kind::Portable => Portable.run(task),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(simd) => simd.run(task),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(simd) => simd.run(task),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Kind::Neon(simd) => simd.run(task),
        }
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::widest()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
