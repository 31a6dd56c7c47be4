//! The commands and their flags.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use pslice_core::picture::GraphFormat;
use pslice_core::{DEFAULT_BUDGET, Fault, LoopPolicy, Method, Settings};

use crate::sampling::{Factoring, Sampling};

/// Slice and evaluate probabilistic programs.
#[derive(Parser)]
#[command(name = "pslice", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON, faults included
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give the exact distribution of the result
    Run {
        #[command(flatten)]
        file: File,
        /// Work in floating point, and give decimals
        #[arg(long)]
        float: bool,
        /// Evaluate every node, without slicing first
        #[arg(long)]
        no_slice: bool,
        #[command(flatten)]
        evaluation: Evaluation,
    },
    /// Give a slice, and the set that each node is in
    Slice {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        slicing: Slicing,
    },
    /// Say whether two sets of nodes form a slicing pair, or which condition fails
    Check {
        #[command(flatten)]
        file: File,
        /// The nodes of Q, as in 1,4
        #[arg(long, value_name = "NODES", value_parser = nodes)]
        q: Nodes,
        /// The nodes of Q₀
        #[arg(long, value_name = "NODES", value_parser = nodes, default_value = "", hide_default_value = true)]
        q0: Nodes,
        /// What to do with loops
        #[arg(long, default_value = "prove")]
        loops: Loops,
    },
    /// Give the distribution node by node
    Trace {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        evaluation: Evaluation,
    },
    /// Draw the control-flow graph, with Q and Q₀ marked
    Graph {
        #[command(flatten)]
        file: File,
        #[arg(long, default_value = "svg")]
        format: Format,
        #[command(flatten)]
        slicing: Slicing,
    },
    /// Give the factors of the density, and their Bayesian or Markov network
    Factor {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        factoring: Factoring,
    },
    /// Estimate the distribution of the result by Metropolis–Hastings
    Sample {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        sampling: Sampling,
    },
    /// Print another tool's file as a program of ours
    Import {
        #[command(flatten)]
        file: File,
    },
    /// Print the program in the standard spelling
    Fmt {
        #[command(flatten)]
        file: File,
    },
    /// Make a link that opens the program in the playground
    Link {
        #[command(flatten)]
        file: File,
        /// The playground's address
        #[arg(long, value_name = "URL")]
        base: String,
        #[command(flatten)]
        slicing: Slicing,
    },
}

#[derive(Args)]
pub struct File {
    /// The program or another tool's file, or - for standard input
    file: PathBuf,
    /// For a Bayesian network: a variable to return; may be repeated
    #[arg(long, value_name = "VARIABLE", value_delimiter = ',')]
    query: Vec<String>,
    /// For a Bayesian network: a state that is observed; may be repeated
    #[arg(long, value_name = "VARIABLE=STATE", value_parser = binding)]
    evidence: Vec<(String, String)>,
}

#[derive(Args)]
pub struct Inputs {
    /// A value for an input; may be repeated
    #[arg(long = "input", value_name = "NAME=VALUE", value_parser = binding)]
    inputs: Vec<(String, String)>,
}

#[derive(Args)]
pub struct Evaluation {
    #[command(flatten)]
    inputs: Inputs,
    /// The most steps to spend; what they do not reach is reported as unexplored
    #[arg(long, value_name = "N", default_value_t = DEFAULT_BUDGET)]
    budget: u64,
}

#[derive(Args)]
pub struct Slicing {
    #[arg(long, default_value = "pair", value_parser = method_parser())]
    method: MethodChoice,
    /// What to do with loops
    #[arg(long, default_value = "prove")]
    loops: Loops,
    /// Rewrite the program first, so that its slicing pair can be smaller
    #[arg(long)]
    simplify: bool,
    /// Slice for the values just before this line, in place of the result
    #[arg(long, value_name = "LINE")]
    at: Option<u32>,
    /// The variables to slice for, as in x,y
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    vars: Vec<String>,
    /// For the abstract method: a property to keep, as in d:parity; may be repeated
    ///
    /// The properties are value, parity, sign, parity-sign, zero, mod3 and other remainders, nullity
    /// and cyclicity.
    #[arg(long = "property", value_name = "NAME:PROPERTY", value_delimiter = ',')]
    properties: Vec<String>,
    /// For the abstract method: a condition that the inputs meet, as in 'y > 0'; may be repeated
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
}

#[derive(Clone, Copy)]
enum MethodChoice {
    One(Method),
    All,
}

fn method_parser() -> impl TypedValueParser<Value = MethodChoice> {
    let each =
        Method::ALL.iter().map(|it| PossibleValue::new(it.info().name).help(it.info().summary));
    let all = PossibleValue::new("all").help("Every method, side by side.");
    PossibleValuesParser::new(each.chain([all])).map(|name| {
        let named = Method::ALL.iter().find(|method| method.info().name == name);
        named.map_or(MethodChoice::All, |&method| MethodChoice::One(method))
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Loops {
    /// A loop that is proved to end may go
    Prove,
    /// Every loop is essential
    Keep,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Svg,
    Dot,
    Tikz,
}

#[derive(Clone)]
pub struct Nodes(pub Vec<u32>);

fn nodes(list: &str) -> Result<Nodes, String> {
    let numbers =
        list.trim_matches(['{', '}']).split([',', ' ']).filter(|number| !number.is_empty());
    let number =
        |text: &str| text.parse().map_err(|_| format!("`{text}` is not the number of a node"));
    numbers.map(number).collect::<Result<_, _>>().map(Nodes)
}

fn binding(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in n=3")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl Command {
    pub fn file(&self) -> &Path {
        &self.source().file
    }

    fn source(&self) -> &File {
        let (Self::Run { file, .. }
        | Self::Slice { file, .. }
        | Self::Check { file, .. }
        | Self::Trace { file, .. }
        | Self::Graph { file, .. }
        | Self::Factor { file, .. }
        | Self::Sample { file, .. }
        | Self::Import { file }
        | Self::Fmt { file }
        | Self::Link { file, .. }) = self;
        file
    }

    pub fn settings(&self) -> Result<Settings, Fault> {
        let File { file, query, evidence } = self.source();
        let mut settings = Settings {
            query: query.iter().map(|name| name.trim().to_owned()).collect(),
            extension: file.extension().map(|extension| extension.to_string_lossy().into()),
            ..self.own_settings()
        };
        for (name, state) in evidence {
            let earlier = settings.evidence.insert(name.clone(), state.trim().to_owned());
            if earlier.is_some_and(|earlier| earlier != state.trim()) {
                return Err(Fault::in_settings(format!("the evidence gives `{name}` two states")));
            }
        }
        Ok(settings)
    }

    fn own_settings(&self) -> Settings {
        match self {
            Self::Run { evaluation, float, no_slice, .. } => {
                Settings { float: *float, no_slice: *no_slice, ..evaluation.settings() }
            }
            Self::Trace { evaluation, .. } => evaluation.settings(),
            Self::Factor { factoring, .. } => factoring.settings(),
            Self::Sample { sampling, .. } => sampling.settings(),
            Self::Slice { slicing, .. }
            | Self::Graph { slicing, .. }
            | Self::Link { slicing, .. } => Settings {
                method: match slicing.method {
                    MethodChoice::One(method) => method,
                    MethodChoice::All => Method::default(),
                },
                loops: slicing.loops.into(),
                simplify: slicing.simplify,
                at: slicing.at,
                properties: slicing.properties.clone(),
                assume: slicing.assume.clone(),
                vars: slicing.vars.iter().map(|name| name.trim().to_owned()).collect(),
                ..Settings::default()
            },
            Self::Check { loops, .. } => Settings { loops: (*loops).into(), ..Settings::default() },
            // The weak slice needs no distribution, so it lets `if (*)` through.
            Self::Import { .. } | Self::Fmt { .. } => {
                Settings { method: Method::Weak, ..Settings::default() }
            }
        }
    }
}

impl Slicing {
    pub fn compares_methods(&self) -> bool {
        matches!(self.method, MethodChoice::All)
    }
}

impl Inputs {
    pub fn settings(&self) -> Settings {
        Settings { inputs: self.inputs.iter().cloned().collect(), ..Settings::default() }
    }
}

impl Evaluation {
    fn settings(&self) -> Settings {
        Settings { budget: Some(self.budget), ..self.inputs.settings() }
    }
}

impl From<Loops> for LoopPolicy {
    fn from(loops: Loops) -> Self {
        match loops {
            Loops::Prove => LoopPolicy::Prove,
            Loops::Keep => LoopPolicy::Keep,
        }
    }
}

impl From<Format> for GraphFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Svg => GraphFormat::Svg,
            Format::Dot => GraphFormat::Dot,
            Format::Tikz => GraphFormat::Tikz,
        }
    }
}
