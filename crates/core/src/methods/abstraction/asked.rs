//! The properties and assumptions that the settings ask for.

use std::rc::Rc;

use pslice_eval::{Budget, Value, constant, known_value};
use pslice_slice::abstraction::domains::{Domain, MAX_MODULUS, named, standard};
use pslice_syntax::ast::{Expr, ExprKind, StmtKind};
use pslice_syntax::{VarId, Variables, excerpt, parse, parse_constant};

use crate::program::LoadedProgram;
use crate::text::listed;
use crate::{Fault, Keeps, Settings};

/// The steps for checking one assumption on the inputs' values.
const ASSUMPTION_STEPS: u64 = 1_000_000;

/// The abstract slicing criterion, parsed from the settings: the properties to keep, the assumed
/// conditions on the inputs, and the inputs' values.
pub struct AbstractCriterion {
    /// The properties to keep: a list for each variable of the criterion, or one list for the whole
    /// result if the settings name no property.
    pub parts: Vec<Vec<Rc<dyn Domain>>>,
    pub assumed: Vec<Expr>,
    pub inputs: Vec<(VarId, Value)>,
}

/// Fails on a property that cannot be read, and on properties for a method that takes none.
pub fn check_properties(settings: &Settings) -> Result<(), Fault> {
    let has_any = !(settings.properties.is_empty() && settings.assume.is_empty());
    if has_any && settings.method.info().keeps != Keeps::Property {
        return Err(Fault::in_settings(
            "only the abstract method takes properties and assumptions",
        )
        .hint("choose the method `abstract`"));
    }
    settings.properties.iter().try_for_each(|text| property(text).map(drop))
}

fn property(text: &str) -> Result<(&str, Rc<dyn Domain>), Fault> {
    let (name, domain_name) = text.split_once(':').ok_or_else(|| {
        Fault::in_settings(format!("`{}` is not a variable with a property", excerpt(text)))
            .hint("write both, as in `d:parity`")
    })?;
    Ok((name.trim(), domain(domain_name)?))
}

pub fn domain(name: &str) -> Result<Rc<dyn Domain>, Fault> {
    named(name.trim()).ok_or_else(|| {
        let names: Vec<_> =
            standard().iter().map(|domain| format!("`{}`, ", domain.name())).collect();
        Fault::in_settings(format!("there is no property `{}`", excerpt(name.trim()))).hint(
            format!("choose {}or a remainder from `mod2` to `mod{MAX_MODULUS}`", names.concat()),
        )
    })
}

/// Parses expressions outside any program, into one shared table of variables. Each of `texts` is a
/// pair: what an error message calls the expression, and its text.
pub fn expressions(texts: &[(&str, &str)]) -> Result<(Vec<Expr>, Variables), Fault> {
    let mut variables = Variables::default();
    let mut expressions = Vec::new();
    for (what, text) in texts {
        let unfit = |why: &str| {
            Fault::in_settings(format!("{what} `{}` cannot be used: {why}", excerpt(text)))
        };
        let mut program = parse(&format!("return {}", text.trim())).map_err(|fault| Fault {
            hint: fault.hint.map(String::from),
            ..unfit(&fault.message)
        })?;
        let statements = &mut program.body.statements;
        let only = statements.pop().filter(|_| statements.is_empty() && !text.trim().is_empty());
        let Some(StmtKind::Return(mut expression)) = only.map(|only| only.kind) else {
            return Err(unfit("it must be one expression, with no draw, call or `new`"));
        };
        let own = &program.variables;
        let shared = |variable| match own.is_field(variable) {
            true => variables.field(own.field_name(variable)),
            false => variables.named(own.name(variable)),
        };
        let shared: Vec<_> = own.ids().map(shared).collect();
        expression.rename(&|variable| shared[variable.index()]);
        expressions.push(expression);
    }
    Ok((expressions, variables))
}

pub fn asked(program: &LoadedProgram) -> Result<AbstractCriterion, Fault> {
    let properties = program.settings.properties.iter().map(|text| property(text));
    let properties = properties.collect::<Result<Vec<_>, _>>()?;
    let part = |name: &str| {
        let mut domains: Vec<Rc<dyn Domain>> = Vec::new();
        for (_, domain) in properties.iter().filter(|(own, _)| *own == name) {
            if domains.iter().all(|known| known.name() != domain.name()) {
                domains.push(domain.clone());
            }
        }
        if domains.is_empty() { named("value").into_iter().collect() } else { domains }
    };
    let names = if properties.is_empty() { vec![""] } else { program.settings.criterion_names() };
    // A value that cannot be used is refused where the program is run.
    let given = |(name, text): (&String, &String)| {
        Some((input(program, name)?, constant(&parse_constant(text).ok()?).ok()?))
    };
    Ok(AbstractCriterion {
        parts: names.into_iter().map(part).collect(),
        assumed: assumed(program)?,
        inputs: program.settings.inputs.iter().filter_map(given).collect(),
    })
}

fn input(program: &LoadedProgram, name: &str) -> Option<VarId> {
    program.cfg().variables().find(name).filter(|&variable| program.cfg().is_input(variable))
}

fn assumed(program: &LoadedProgram) -> Result<Vec<Expr>, Fault> {
    let texts = program.settings.assume.iter().map(|text| ("the assumption", text.as_str()));
    let (mut conditions, names) = expressions(&texts.collect::<Vec<_>>())?;
    let as_input = |variable| {
        let name = names.name(variable);
        input(program, name).ok_or_else(|| {
            Fault::in_settings(format!(
                "an assumption may read only inputs, and `{}` is not one",
                excerpt(name)
            ))
            .hint("declare it with `input`, or `observe` the condition in the program")
        })
    };
    let inputs = names.ids().map(as_input).collect::<Result<Vec<_>, _>>()?;
    conditions.iter_mut().for_each(|each| each.rename(&|variable| inputs[variable.index()]));
    Ok(conditions)
}

/// The first assumption that the inputs' present values do not meet.
pub fn unmet<'s>(program: &LoadedProgram, asked: &'s AbstractCriterion) -> Option<&'s Expr> {
    use pslice_cfg::Initial::Declared;
    use pslice_syntax::ast::DeclarationKind::Input;
    let read = |variable| match (
        asked.inputs.iter().find(|given| given.0 == variable),
        program.cfg().initial(variable),
    ) {
        (Some((_, value)), _) => Some(value.clone()),
        (None, Some(Declared(Input(Some(value)), _))) => constant(value).ok(),
        _ => Some(Value::Int(0)),
    };
    asked.assumed.iter().find(|&condition| {
        let denial =
            Expr { span: condition.span, kind: ExprKind::Not(Box::new(condition.clone())) };
        known_value(&denial, &read, &mut Budget::new(ASSUMPTION_STEPS)) != Some(Value::Bool(false))
    })
}

/// What the slice keeps, in words: "the parity of `d` and the sign of `e`".
pub fn subject(program: &LoadedProgram, asked: &AbstractCriterion) -> String {
    if program.settings.properties.is_empty() {
        return "the value of the result".into();
    }
    let parts = program.settings.criterion_names().into_iter().zip(&asked.parts);
    listed(&parts.map(|(name, domains)| phrase(domains, name)).collect::<Vec<_>>())
}

/// Some properties of a variable, in words: "the parity and the sign of `x`".
pub fn phrase(domains: &[Rc<dyn Domain>], variable: &str) -> String {
    let nouns: Vec<_> = domains.iter().map(|domain| format!("the {}", domain.noun())).collect();
    format!("{} of `{variable}`", listed(&nouns))
}
