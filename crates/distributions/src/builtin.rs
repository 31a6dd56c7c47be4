//! How a distribution or a built-in function is written.

/// The names, parameters and help of a distribution or a built-in function.
#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub other_names: &'static [&'static str],
    /// The parameters' names. A last one of `…` stands for any number more.
    pub parameters: &'static [&'static str],
    pub help: &'static str,
}

impl Builtin {
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }

    pub fn accepts(&self, arguments: usize) -> bool {
        match self.parameters {
            [required @ .., "…"] => arguments >= required.len(),
            required => arguments == required.len(),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.other_names.iter().copied())
    }

    /// Whether `name` is one of its names, in any letter case.
    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|known| known.eq_ignore_ascii_case(name))
    }
}
