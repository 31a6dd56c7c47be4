//! The table of built-in functions. The distributions are those of `pslice_distributions`.

pub use pslice_distributions::{Bound, Builtin, Family, Support};

macro_rules! functions {
    ($($variant:ident = $name:literal $(| $other:literal)* ($($parameter:literal),*) -> $returns:ident $help:literal,)*) => {
        /// A built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Function {
            $($variant,)*
            /// A list without its last item. It has no spelling: only the call stack of a
            /// flattened program uses it.
            Pop,
            /// `Replace(list, i, j, …, item)`: the list with `list[i][j]…` replaced by the item. It
            /// has no spelling, and is only ever the whole value of an assignment to an item.
            Replace,
        }

        impl Function {
            /// The functions that a program can name.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn builtin(self) -> &'static Builtin {
                match self {
                    $(Self::$variant => &Builtin {
                        name: $name,
                        other_names: &[$($other),*],
                        parameters: &[$($parameter),*],
                        help: $help,
                    },)*
                    Self::Pop => &Builtin { name: "Pop", other_names: &[], parameters: &["…"], help: "" },
                    Self::Replace => &Builtin { name: "Replace", other_names: &[], parameters: &["…"], help: "" },
                }
            }

            pub fn returns(self) -> Returns {
                match self {
                    $(Self::$variant => Returns::$returns,)*
                    Self::Pop => Returns::Part,
                    Self::Replace => Returns::List,
                }
            }
        }
    };
}

functions! {
    Abs = "abs" ("x") -> Number "x without its sign.",
    Floor = "floor" | "ﬂoor" ("x") -> Integer "x rounded down. floor(a / b) divides integers.",
    Ceil = "ceil" ("x") -> Integer "x rounded up.",
    Min = "min" ("a", "b", "…") -> Number "The least of the numbers.",
    Max = "max" ("a", "b", "…") -> Number "The greatest of the numbers.",
    Len = "len" ("items") -> Count "The length of a list, tuple or string.",
    Append = "append" ("list", "item") -> List "A new list, with the item added at the end.",
    Get = "get" ("list", "index") -> Part "The same as list[index], which counts from 0.",
    Fill = "fill" | "ﬁll" ("item", "count") -> List "A list that holds the item so many times.",
    List = "list" ("…") -> List "A list of the arguments. list() is the empty list.",
    Str = "str" ("value") -> Text "The value as a string. true and false give \"1\" and \"0\".",
    Sqrt = "sqrt" ("x") -> Float "The square root, as a float.",
    Exp = "exp" ("x") -> Float "e to the power x, as a float.",
    Log = "log" | "ln" ("x") -> Float "The natural logarithm, as a float.",
    Sin = "sin" ("x") -> Float "The sine of x radians, as a float.",
    Cos = "cos" ("x") -> Float "The cosine of x radians, as a float.",
}

/// What the analyses may assume of a function's result, and of when the function fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// A number, which is whole if the arguments are, and a float only if one of them is. The
    /// function never fails on numbers.
    Number,
    /// An integer. The function never fails on numbers.
    Integer,
    /// An integer that is at least 0.
    Count,
    Float,
    Text,
    /// A list of arguments, or of their parts.
    List,
    /// An argument, or any part of one.
    Part,
}

impl Function {
    /// Looks a name up in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|function| function.builtin().is_called(name))
    }
}
