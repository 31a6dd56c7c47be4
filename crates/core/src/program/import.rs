//! Translates other tools' files into pslice programs.

use pslice_cfg::Cfg;
use pslice_import::bif::Network;
use pslice_import::{Format, Translation, opens_like_a_network, read_program};
use pslice_syntax::ast::{Declaration, DeclarationKind, Program, Stmt, StmtKind};
use pslice_syntax::{Diagnostic, LineIndex, Span, check_size, excerpt, nearest_name, print};
use serde::{Deserialize, Serialize};

use crate::{Fault, Settings};

/// The report of `import`: a file's format, and its translation into a pslice program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Imported {
    /// The display name of the file's format. `None` if the text is in our language already.
    pub format: Option<String>,
    /// The translated program. `None` while a Bayesian network still needs its query.
    pub program: Option<String>,
    pub network: Option<Vec<NetworkVariable>>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NetworkVariable {
    pub name: String,
    pub states: Vec<String>,
}

/// Whether the text looks like another tool's format. This is only a guess, made without parsing:
/// [`import`] decides.
pub fn is_foreign(source: &str) -> bool {
    Format::suggested_by(source).is_some()
}

/// Translates another tool's file into a pslice program. Text in our own language comes back as it
/// is.
pub fn import(source: &str, settings: &Settings) -> Result<Imported, Fault> {
    let Reading { translation, network } = read(source, settings)?;
    let (format, program, notes) = match translation {
        Some(Translation { format: None, notes, .. }) => (None, Some(source.to_owned()), notes),
        Some(Translation { program, format, notes, .. }) => {
            (format, Some(print::program_with_comments(&program, source)), notes)
        }
        None => (Some(Format::Bif), None, network.iter().flat_map(|it| it.notes.clone()).collect()),
    };
    let network = network.as_ref().map(variables_of);
    Ok(Imported { format: format.map(|format| format.name().into()), program, network, notes })
}

/// The program that a text in any format stands for.
pub(super) fn translate(source: &str, settings: &Settings) -> Result<Translation, Fault> {
    let Reading { translation, network } = read(source, settings)?;
    let names = network.iter().flat_map(Network::variables).map(|variable| variable.name());
    translation.ok_or_else(|| needs_query(names))
}

struct Reading<'a> {
    /// The translated program. `None` for a Bayesian network without a query.
    translation: Option<Translation>,
    network: Option<Network<'a>>,
}

fn read<'a>(source: &'a str, settings: &Settings) -> Result<Reading<'a>, Fault> {
    let place = |fault| placed(source, fault);
    check_size(source.len()).map_err(place)?;
    if opens_like_a_network(source) {
        let network = Network::read(source).map_err(place)?;
        return Ok(Reading { translation: ask(&network, settings)?, network: Some(network) });
    }
    let mut translation = read_program(source, settings.extension.as_deref()).map_err(place)?;
    if translation.format == Some(Format::Prob) {
        declare_unset_as_inputs(&mut translation).map_err(place)?;
    }
    if !settings.query.is_empty() || !settings.evidence.is_empty() {
        return Err(Fault::in_settings("a query and evidence are for Bayesian networks only")
            .hint("in a program, write `observe(…)` and `return …`"));
    }
    Ok(Reading { translation: Some(translation), network: None })
}

fn placed(source: &str, fault: Diagnostic) -> Fault {
    Fault::at(source, &LineIndex::new(source), deeper_cause(source).unwrap_or(fault))
}

/// Looks for a known cause, such as terminal colour codes, that explains a fault in the text better
/// than the position where parsing stopped.
fn deeper_cause(source: &str) -> Option<Diagnostic> {
    const CAUSES: &[(&str, &str, &str)] = &[
        ("\u{1b}[", "the text holds a terminal's colour codes", "save it without colours"),
        ("<BIF ", "this network is in XMLBIF", "save it as plain BIF"),
    ];
    CAUSES.iter().find_map(|&(mark, message, hint)| {
        let at = source.find(mark)?;
        Some(Diagnostic::new(Span::new(at, at + mark.len()), message).hint(hint))
    })
}

/// Declares each variable that may be read before it is set as an input. In prob-slicer a variable
/// is 0 until it is set, as an input without a value is here.
fn declare_unset_as_inputs(translation: &mut Translation) -> Result<(), Diagnostic> {
    let Program { body, variables, .. } = &mut translation.program;
    let (unset, _) = Cfg::unset_in(&body.statements, variables)?;
    if unset.is_empty() {
        return Ok(());
    }
    let names = some_of(unset.iter().map(|&variable| variables.name(variable)));
    translation.notes.push(format!("What may be read before it is set is an input of 0: {names}."));
    let start = body.statements.first().map_or(0, |first| first.span.start);
    let declare = |variable| Stmt {
        span: Span { start, end: start },
        kind: StmtKind::Declare(Declaration { variable, kind: DeclarationKind::Input(None) }),
    };
    body.statements.splice(..0, unset.into_iter().map(declare));
    Ok(())
}

/// Translates a Bayesian network for the settings' query and evidence. `None` without a query.
fn ask(network: &Network, settings: &Settings) -> Result<Option<Translation>, Fault> {
    let variables = network.variables();
    let names: Vec<_> = variables.iter().map(|variable| variable.name()).collect();
    let variable = |name: &String| position(name, &names, "the network has no variable");
    let observation = |(name, state): (&String, &String)| {
        let variable = variable(name)?;
        let states: Vec<_> = variables[variable].states().collect();
        Ok((variable, position(state, &states, &format!("`{}` has no state", excerpt(name)))?))
    };
    let query: Vec<_> = settings.query.iter().map(variable).collect::<Result<_, _>>()?;
    let evidence: Vec<_> = settings.evidence.iter().map(observation).collect::<Result<_, _>>()?;
    Ok((!query.is_empty()).then(|| network.program(&query, &evidence)))
}

fn position(name: &str, known: &[&str], lacks: &str) -> Result<usize, Fault> {
    known.iter().position(|&candidate| candidate == name).ok_or_else(|| {
        let hint = match nearest_name(name, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("choose from {}", some_of(known.iter().copied())),
        };
        Fault::in_settings(format!("{lacks} `{}`", excerpt(name))).hint(hint)
    })
}

fn needs_query<'a>(names: impl Iterator<Item = &'a str>) -> Fault {
    Fault::in_settings("a Bayesian network needs a query")
        .hint(format!("name a variable with `--query`: {}", some_of(names)))
}

fn some_of<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    const MOST: usize = 12;
    let shown: Vec<_> = names.by_ref().take(MOST).map(excerpt).collect();
    match names.count() {
        0 => shown.join(", "),
        others => format!("{} and {others} more", shown.join(", ")),
    }
}

fn variables_of(network: &Network) -> Vec<NetworkVariable> {
    let described = network.variables().iter().map(|variable| NetworkVariable {
        name: variable.name().into(),
        states: variable.states().map(String::from).collect(),
    });
    described.collect()
}
