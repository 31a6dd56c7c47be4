//! How a distribution or a built-in function is written.

/// The names, parameters and help of a distribution or a built-in function.
#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub other_names: &'static [&'static str],
    /// The parameters' names. A last one of `…` stands for any number more, and one that ends in
    /// `?` may be left out. A constant has none.
    pub parameters: &'static [&'static str],
    pub help: &'static str,
}

impl Builtin {
    pub fn signature(&self) -> String {
        match self.parameters {
            [] => self.name.into(),
            parameters => format!("{}({})", self.name, parameters.join(", ")),
        }
    }

    pub fn accepts(&self, arguments: usize) -> bool {
        let (least, most) = self.arity();
        least <= arguments && most.is_none_or(|most| arguments <= most)
    }

    /// The fewest arguments that it takes, and the most if there is a limit.
    pub fn arity(&self) -> (usize, Option<usize>) {
        let required = self.parameters.iter().filter(|name| !name.ends_with(['?', '…'])).count();
        (required, (self.parameters.last() != Some(&"…")).then_some(self.parameters.len()))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.other_names.iter().copied())
    }

    /// Whether `name` is one of its names, in any letter case.
    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|known| known.eq_ignore_ascii_case(name))
    }
}
