//! The list of families. To add one, write a file like `exponential.rs`, and name it twice below.

mod bernoulli;
mod beta;
mod binomial;
mod categorical;
mod dirichlet;
mod exponential;
mod gamma;
mod geometric;
mod inverse_gamma;
mod normal;
mod poisson;
mod uniform;
mod uniform_int;

// Each family's file takes these in with `use super::*`.
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use libm::{exp, lgamma, log, log1p};
use rand::RngExt;

use crate::numerics::*;
use crate::*;

/// Makes [`Family`] and [`Parametric`] from `file::Type`s. After `|` comes a family that gives the
/// same members other parameters.
macro_rules! families {
    ($($file:ident::$member:ident $(| $other:ident)?,)*) => {
        $(pub use $file::{$member, $($other)?};)*

        /// A family of distributions. Its methods give what its [`Definition`] declares.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Family { $($member, $($other,)?)* }

        families!(@declarations $($member: $member, $($other: $member,)?)*);

        /// One member of a family: a distribution whose arguments have been read and checked.
        #[derive(Clone, Debug)]
        pub enum Parametric { $($member($member),)* }

        impl Parametric {
            #[inline]
            pub fn support(&self) -> Support {
                match self { $(Self::$member(_) => $member::SUPPORT,)* }
            }

            #[inline]
            pub fn sampleable(&self) -> &dyn Sampleable {
                match self { $(Self::$member(member) => member,)* }
            }
        }
    };
    (@declarations $($family:ident: $member:ident,)*) => {
        impl Family {
            pub const ALL: &[Self] = &[$(Self::$family),*];

            pub fn builtin(self) -> &'static Builtin {
                match self { $(Self::$family => &$family::BUILTIN,)* }
            }

            pub fn conditions(self) -> &'static [Condition] {
                match self { $(Self::$family => $family::CONDITIONS,)* }
            }

            pub fn support(self) -> Support {
                match self { $(Self::$family => $family::SUPPORT,)* }
            }

            pub fn masses(self) -> Option<Masses> {
                match self { $(Self::$family => $family::MASSES,)* }
            }

            /// Whether it has [`Masses`].
            pub fn is_exact(self) -> bool {
                match self { $(Self::$family => const { $family::MASSES.is_some() },)* }
            }

            /// [`Definition::mean`], or `None` if a parameter fails its condition.
            pub fn mean(self, parameters: &[&RBig]) -> Option<RBig> {
                let mut pairs = self.conditions().iter().zip(parameters);
                if pairs.any(|(must, &number)| must.complaint(number.cmp(&RBig::ZERO)).is_some()) {
                    return None;
                }
                match self { $(Self::$family => $family::mean(parameters),)* }
            }

            pub fn read(self, arguments: &mut dyn FloatArguments) -> Result<Parametric, Refused> {
                match self { $(Self::$family => $family::read(arguments).map(Parametric::$member),)* }
            }
        }

        $(const _: () = assert!(
            $family::CONDITIONS.len() == $family::BUILTIN.parameters.len(),
            "a family needs one condition for each parameter",
        );)*
    };
}

// Completion offers them in this order.
families! {
    bernoulli::Bernoulli,
    uniform_int::UniformInt,
    binomial::Binomial,
    categorical::Categorical,
    geometric::Geometric,
    poisson::Poisson,
    uniform::Uniform,
    normal::Normal | Gaussian,
    beta::Beta,
    gamma::Gamma,
    inverse_gamma::InverseGamma,
    exponential::Exponential,
    dirichlet::Dirichlet,
}

impl Family {
    /// Looks a name up in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.builtin().is_called(name))
    }
}
