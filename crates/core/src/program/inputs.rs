//! The values that the settings give to a program's inputs.

use pslice_cfg::{Cfg, Initial, Precision};
use pslice_eval::{Machine, Mass, Value, constant};
use pslice_syntax::ast::{DeclarationKind, ExprKind};
use pslice_syntax::{Diagnostic, VarId, excerpt, parse_constant};

use super::LoadedProgram;
use super::criterion::find_variable;
use crate::Fault;

impl LoadedProgram {
    /// A machine for [`cfg`](Self::cfg) that starts with the inputs' values.
    pub fn machine(&self) -> Result<Machine, Fault> {
        self.machine_for(self.cfg())
    }

    /// A machine for another graph that has the main program's variables.
    pub fn machine_for(&self, cfg: &Cfg) -> Result<Machine, Fault> {
        let inputs = self.settings.inputs.iter().map(|(name, text)| self.input(cfg, name, text));
        let inputs: Vec<_> = inputs.collect::<Result<_, _>>()?;
        self.refuse_missing_input(cfg)?;
        Machine::new(cfg, &inputs).map_err(|failure| self.fault(failure))
    }

    /// The main program's variable of this name.
    pub fn variable(&self, name: &str) -> Result<VarId, Fault> {
        find_variable(name, &self.source.tree.variables, "the program")
    }

    fn input(&self, cfg: &Cfg, name: &str, text: &str) -> Result<(VarId, Value), Fault> {
        let variable = self.variable(name)?;
        if !cfg.is_input(variable) {
            return Err(Fault::in_settings(format!("`{name}` is not an input"))
                .hint(format!("declare it with `input {name};`")));
        }
        let value = parse_constant(text).and_then(|expression| {
            let (known, unfit) = (cfg.precisions(), |why| Diagnostic::new(expression.span, why));
            let value = constant(&expression)?;
            let is_natural =
                value.as_number().is_some_and(|number| number.is_int() && *number >= Mass::ZERO);
            if !is_natural && self.source.natural_inputs.contains(&variable) {
                return Err(unfit(format!("{} is not a natural number", value.brief())).hint(
                    format!(
                        "an `nparam` is 0, 1, 2, …; for other numbers, declare `rparam {name}`"
                    ),
                ));
            }
            if known.of(&expression) == Precision::Rounded && !known.may_round(variable) {
                return Err(unfit("it is a float".into()).hint(format!(
                    "slices take it to be exact; declare `input {name} = sqrt(2);` to allow floats"
                )));
            }
            Ok(value)
        });
        value.map(|value| (variable, value)).map_err(|fault| Fault {
            hint: fault.hint.map(String::from),
            ..Fault::in_settings(format!(
                "the value for `{name}` cannot be used: {}",
                fault.message
            ))
        })
    }

    /// Fails if the program reads an input that needs a value and has none. `input p = null;` has
    /// no default: it stands for a parameter that the author left open.
    fn refuse_missing_input(&self, cfg: &Cfg) -> Result<(), Fault> {
        for &variable in cfg.nodes().flat_map(|node| cfg[node].uses()) {
            let name = cfg.variables().name(variable);
            if let Some(Initial::Declared(DeclarationKind::Input(Some(value)), span)) =
                cfg.initial(variable)
                && matches!(value.kind, ExprKind::Null)
                && !self.settings.inputs.contains_key(name)
            {
                let name = excerpt(name);
                let fault = Diagnostic::new(*span, format!("the input `{name}` needs a value"));
                return Err(self.fault(fault).hint(format!(
                    "give one with `--input {name}=…`, or write `input {name} = …;` in pslice"
                )));
            }
        }
        Ok(())
    }
}
