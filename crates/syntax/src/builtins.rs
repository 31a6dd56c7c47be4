//! The table of distributions and the table of functions: names, parameters and help.

/// How a built-in is written and what it does.
#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub other_names: &'static [&'static str],
    /// A last parameter of `…` stands for any number more.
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
}

macro_rules! builtins {
    ($(#[$doc:meta])* $table:ident {
        $($variant:ident = $name:literal $(| $other:literal)* ($($parameter:literal),*) $help:literal,)*
    } $(and, with no spelling, $(#[$inner_doc:meta])* $inner:ident)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $table { $($variant,)* $($(#[$inner_doc])* $inner)? }

        impl $table {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn builtin(self) -> &'static Builtin {
                match self {
                    $(Self::$variant => &Builtin {
                        name: $name,
                        other_names: &[$($other),*],
                        parameters: &[$($parameter),*],
                        help: $help,
                    },)*
                    $(Self::$inner => &Builtin {
                        name: stringify!($inner),
                        other_names: &[],
                        parameters: &["…"],
                        help: "",
                    })?
                }
            }

            /// Looks a name up in any letter case.
            pub fn named(name: &str) -> Option<Self> {
                let is_called = |entry: &Self| {
                    entry.builtin().names().any(|known| known.eq_ignore_ascii_case(name))
                };
                Self::ALL.iter().copied().find(is_called)
            }
        }
    };
}

builtins! {
    /// A family of distributions.
    Family {
        Bernoulli = "Bernoulli" | "flip" | "ﬂip" ("p") "true with probability p, and otherwise false.",
        UniformInt = "UniformInt" | "DiscreteUniform" | "unif" ("low", "high")
            "An integer from low to high, both included, each as likely as the others.",
        Binomial = "Binomial" ("n", "p") "The number of successes in n trials of probability p.",
        Categorical = "Categorical" ("weights")
            "An index into the list, from 0, with probability in proportion to its weight.",
        Geometric = "Geometric" ("p")
            "The number of failures before the first success of probability p: 0, 1, 2, …",
        Poisson = "Poisson" ("rate") "A count with the given mean.",
        Uniform = "Uniform" ("low", "high")
            "A real number from low to high. For integers, see UniformInt.",
        Normal = "Normal" ("mean", "deviation")
            "The bell curve, by its standard deviation.",
        Gaussian = "Gaussian" ("mean", "variance")
            "The bell curve, by its variance.",
        Beta = "Beta" ("a", "b") "A real number from 0 to 1.",
        Gamma = "Gamma" ("shape", "scale") "A positive real number.",
        InverseGamma = "InverseGamma" ("shape", "scale")
            "The reciprocal of a Gamma draw.",
        Exponential = "Exponential" ("rate") "A waiting time.",
        Dirichlet = "Dirichlet" ("concentrations")
            "A list of probabilities that sum to 1.",
    }
}

builtins! {
    /// A built-in function.
    Function {
        Abs = "abs" ("x") "x without its sign.",
        Floor = "floor" | "ﬂoor" ("x") "x rounded down. floor(a / b) divides integers.",
        Ceil = "ceil" ("x") "x rounded up.",
        Min = "min" ("a", "b", "…") "The least of the numbers.",
        Max = "max" ("a", "b", "…") "The greatest of the numbers.",
        Len = "len" ("items") "The length of a list, tuple or string.",
        Append = "append" ("list", "item") "A new list, with the item added at the end.",
        Get = "get" ("list", "index") "The same as list[index], which counts from 0.",
        Fill = "fill" | "ﬁll" ("item", "count") "A list that holds the item so many times.",
        List = "list" ("…") "A list of the arguments. list() is the empty list.",
        Str = "str" ("value") "The value as a string. true and false give \"1\" and \"0\".",
        Sqrt = "sqrt" ("x") "The square root, as a float.",
        Exp = "exp" ("x") "e to the power x, as a float.",
        Log = "log" | "ln" ("x") "The natural logarithm, as a float.",
        Sin = "sin" ("x") "The sine of x radians, as a float.",
        Cos = "cos" ("x") "The cosine of x radians, as a float.",
    } and, with no spelling,
    /// A list without its last item, for the call stack of a flattened program.
    Pop
}
