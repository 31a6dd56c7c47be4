//! The table of built-in functions, and the draws from a list. The families of distributions are
//! those of `pslice_distributions`.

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

            /// What the function gives for this many arguments.
            pub fn returns(self, arguments: usize) -> Returns {
                match self {
                    Self::Min | Self::Max if arguments == 1 => Returns::Aggregate,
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
    Min = "min" ("a", "…") -> Number "The least of several numbers, or of one list's items.",
    Max = "max" ("a", "…") -> Number "The greatest of several numbers, or of one list's items.",
    Sum = "sum" ("list") -> Aggregate "The items added up. true counts as 1.",
    Any = "any" ("list") -> Truth "Whether some item is true.",
    All = "all" ("list") -> Truth "Whether every item is true.",
    Sorted = "sorted" ("list") -> List "A new list, with the items in rising order.",
    Range = "range" ("start?", "stop", "step?") -> List "The integers from start, or 0, up to but not including stop.",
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
    Pi = "pi" () -> Float "3.14159…, as a float, unless the program has a variable of this name.",
}

/// What the analyses may assume of a function's result, and of when the function fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// A number, which is whole if the arguments are, and a float only if one of them is. The
    /// function never fails on numbers.
    Number,
    /// An integer. The function never fails on numbers.
    Integer,
    /// A number made from a list's items, which is whole if they are, and a float only if one of
    /// them is.
    Aggregate,
    /// `true` or `false`.
    Truth,
    /// An integer that is at least 0.
    Count,
    Float,
    Text,
    /// A list of arguments, of their parts, or of integers.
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

/// A draw whose values are made of a list's items, which may be of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListDraw {
    Choice,
    Shuffle,
}

impl ListDraw {
    pub const ALL: &[Self] = &[Self::Choice, Self::Shuffle];

    pub fn builtin(self) -> &'static Builtin {
        match self {
            Self::Choice => &Builtin {
                name: "choice",
                other_names: &[],
                parameters: &["list"],
                help: "An item of the list, each as likely as the others.",
            },
            Self::Shuffle => &Builtin {
                name: "shuffle",
                other_names: &[],
                parameters: &["list"],
                help: "A new list with the same items, in an order that is as likely as any other.",
            },
        }
    }

    /// Looks a name up in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|draw| draw.builtin().is_called(name))
    }
}

/// Every distribution that has a name: the families, and then the draws from a list.
pub fn distributions() -> impl Iterator<Item = &'static Builtin> {
    let families = Family::ALL.iter().map(|family| family.builtin());
    families.chain(ListDraw::ALL.iter().map(|draw| draw.builtin()))
}
