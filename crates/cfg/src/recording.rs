//! The graphs of a program with procedures, as they are when they record a criterion.

use pslice_syntax::ast::Program;

use crate::icfg::unit;
use crate::lower::Unit;
use crate::{Cfg, Criterion, Icfg};

impl Icfg {
    /// Builds the graphs that record `criterion`: the main program's, whose End returns the record,
    /// and the graph of `procedure` if the criterion is in one. Each has a variable of its own for
    /// the record.
    pub fn recording(
        &self,
        program: &Program,
        procedure: Option<usize>,
        criterion: &Criterion,
    ) -> (Cfg, Option<Cfg>) {
        let graph = |which: Option<usize>| {
            let plain = self.graph(which);
            let numbers = || plain.numbered().iter().filter_map(|&node| plain[node].number);
            let own_number =
                |number| numbers().position(|own| own == number).map_or(0, |at| at as u32 + 1);
            let own = Criterion { before: criterion.before.map(own_number), ..criterion.clone() };
            let recording = match which.and_then(|index| program.procedures().nth(index)) {
                Some((_, procedure)) => unit(procedure, Some(&own)),
                None => Unit::main(&program.body.statements, &program.variables, Some(&own)),
            };
            let mut cfg = Cfg::unchecked(recording, None);
            cfg.renumber(numbers());
            cfg.outside_precision = plain.outside_precision;
            cfg
        };
        (graph(None), procedure.map(|index| graph(Some(index))))
    }
}
