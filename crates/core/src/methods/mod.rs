//! The slicing methods. Each has a module with its [`MethodInfo`], a `check` that refuses the
//! programs which it does not take, and a `slice` that gives a [`Slicing`].
//!
//! A slicer works either on the program as one graph, and then reports through [`flat`], or on a
//! graph for each procedure, through [`interprocedural`].

pub(crate) mod abstraction;
pub(crate) mod explain;
mod flat;
mod interprocedural;
pub(crate) mod pair;
pub(crate) mod simplified;
pub(crate) mod sli;
mod slicing;
mod strong;
pub(crate) mod weak;

use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::program::LoadedProgram;
pub(crate) use abstraction::check_properties;
pub use slicing::{Arrow, Assumption, Rewrite, Termination, Why};
pub(crate) use slicing::{Detail, Explanation, Slicing};

/// Makes [`Method`], with a variant for each module.
macro_rules! methods {
    ($($(#[$attribute:meta])* $variant:ident => $module:ident,)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum Method {
            $($(#[$attribute])* $variant,)*
        }

        impl Method {
            /// Every method, in the order in which menus list them.
            pub const ALL: &[Method] = &[$(Method::$variant),*];

            pub fn info(self) -> &'static MethodInfo {
                match self { $(Method::$variant => &$module::INFO,)* }
            }

            fn check(self, program: &LoadedProgram) -> Result<(), Fault> {
                match self { $(Method::$variant => $module::check(program),)* }
            }

            fn slice(self, program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
                match self { $(Method::$variant => $module::slice(program, detail),)* }
            }
        }
    };
}

methods! {
    #[default]
    Pair => pair,
    Sli => sli,
    Weak => weak,
    Strong => strong,
    Abstract => abstraction,
}

impl Method {
    /// The method's display name, which is different if the program is simplified first.
    pub fn title(self, simplify: bool) -> &'static str {
        if simplify { "Simplified pair" } else { self.info().title }
    }
}

/// What the command, the page and the reports need to know of a method.
pub struct MethodInfo {
    /// The method's name in flags, links and JSON: its variant's name in lower case.
    pub name: &'static str,
    /// The method's display name.
    pub title: &'static str,
    /// A sentence or two for a menu.
    pub summary: &'static str,
    pub keeps: Keeps,
    /// Whether the [loop policy](crate::LoopPolicy) makes a difference to it.
    pub proves_loops: bool,
    pub can_simplify: bool,
    /// Whether the Step view can run its slice beside the original.
    pub runs_in_step: bool,
}

/// What a method's slice has in common with the original.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeps {
    /// The probability of each result. Q₀ goes, since it only scales the masses.
    Distribution,
    /// The distribution of a property of the result, such as its parity.
    Property,
    /// The mass of each result, and so also the mass that is rejected or diverges.
    Masses,
    /// The values in each run of the original, but not which runs are rejected or diverge.
    Values,
}

/// Fails if the method does not take this program.
pub(crate) fn check(program: &LoadedProgram, method: Method, simplify: bool) -> Result<(), Fault> {
    if simplify && !method.info().can_simplify {
        return Err(Fault::in_settings("only the slicing pair can be simplified")
            .hint("choose the method `pair`, or do not simplify"));
    }
    method.check(program)?;
    if simplify { program.require_inlined("simplifying") } else { Ok(()) }
}

/// Slices a program that [`check`] accepts.
pub(crate) fn slice(
    program: &LoadedProgram,
    method: Method,
    simplify: bool,
    detail: Option<&Detail>,
) -> Slicing {
    if simplify { simplified::slice(program, detail) } else { method.slice(program, detail) }
}

/// Slices by the method that the program's settings name.
pub(crate) fn slice_as_asked(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    slice(program, program.settings.method, program.settings.simplify, detail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_has_one_name() {
        for method in Method::ALL {
            assert_eq!(serde_json::to_value(method).unwrap(), method.info().name);
        }
    }
}
