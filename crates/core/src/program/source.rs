//! A program's text, with its syntax tree and its graphs as they are written.

use std::collections::BTreeMap;

use pslice_cfg::{Cfg, Icfg, NodeId, NodeKind, Role, warnings};
use pslice_import::{Format, Translation};
use pslice_syntax::ast::{Program, StmtKind};
use pslice_syntax::{Diagnostic, LineIndex, Span, VarId, print};

use super::import;
use crate::{Fault, Settings};

/// A program's text, syntax tree and graphs as written, which no criterion affects.
pub(crate) struct Source {
    pub text: String,
    pub tree: Program,
    /// The format of another tool's file, of which `tree` is then the translation.
    pub imported_from: Option<Format>,
    /// Notes for the user on how another tool's file was translated.
    pub notes: Vec<String>,
    /// The inputs that the other tool declares to be natural numbers.
    pub natural_inputs: Vec<VarId>,
    written: Written,
    lines: LineIndex,
    reading: ReadingSettings,
}

/// The graphs of the program as written, without a criterion.
enum Written {
    MainOnly(Box<Cfg>),
    WithProcedures(Box<Icfg>),
}

/// The settings that decide what a text is read as: the extension, the query and the evidence.
type ReadingSettings = (Option<String>, Vec<String>, BTreeMap<String, String>);

fn reading_settings(settings: &Settings) -> ReadingSettings {
    (settings.extension.clone(), settings.query.clone(), settings.evidence.clone())
}

impl Source {
    pub(super) fn read(text: &str, settings: &Settings) -> Result<Self, Fault> {
        let Translation { program: tree, format, notes, natural_inputs } =
            import::translate(text, settings)?;
        let lines = LineIndex::new(text);
        let written = match tree.procedures().next() {
            Some(_) => Icfg::new(&tree).map(Box::new).map(Written::WithProcedures),
            None => Cfg::new(&tree.body.statements, &tree.variables, None)
                .map(Box::new)
                .map(Written::MainOnly),
        };
        Ok(Self {
            written: written.map_err(|diagnostic| Fault::at(text, &lines, diagnostic))?,
            text: text.into(),
            tree,
            imported_from: format,
            notes,
            natural_inputs,
            lines,
            reading: reading_settings(settings),
        })
    }

    pub(super) fn is_reading_of(&self, text: &str, settings: &Settings) -> bool {
        self.text == text && self.reading == reading_settings(settings)
    }

    pub(super) fn procedures(&self) -> Option<&Icfg> {
        match &self.written {
            Written::MainOnly(_) => None,
            Written::WithProcedures(icfg) => Some(icfg),
        }
    }

    /// The graph of a procedure, or with `None` of the main program. It records no criterion.
    pub(super) fn graph(&self, procedure: Option<usize>) -> &Cfg {
        match &self.written {
            Written::MainOnly(cfg) => cfg,
            Written::WithProcedures(icfg) => icfg.graph(procedure),
        }
    }

    /// The node that has this number, with its procedure.
    pub(super) fn node(&self, number: u32) -> Option<(Option<usize>, NodeId)> {
        let index = (number as usize).checked_sub(1)?;
        match &self.written {
            Written::MainOnly(cfg) => Some((None, *cfg.numbered().get(index)?)),
            Written::WithProcedures(icfg) => icfg.numbered().get(index).copied(),
        }
    }

    /// The count of numbered nodes, which is also the last node's number.
    pub(super) fn size(&self) -> usize {
        match &self.written {
            Written::MainOnly(cfg) => cfg.numbered().len(),
            Written::WithProcedures(icfg) => icfg.numbered().len(),
        }
    }

    pub fn no_such_node(&self, number: u32) -> Fault {
        Fault::in_settings(format!("there is no node {number}"))
            .hint(format!("the nodes are numbered from 1 to {}", self.size()))
    }

    pub(super) fn fault(&self, diagnostic: Diagnostic) -> Fault {
        Fault::at(&self.text, &self.lines, diagnostic)
    }

    pub(super) fn line_at(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    /// The first few warnings, in source order.
    pub fn warnings(&self) -> Vec<Fault> {
        const MOST_WARNINGS: usize = 20;
        let mut found = warnings(&self.tree.body.statements, self.graph(None));
        for (index, (_, procedure)) in self.tree.procedures().enumerate() {
            found.extend(warnings(&procedure.body.statements, self.graph(Some(index))));
        }
        found.sort_by_key(|warning| warning.span.start);
        found.into_iter().take(MOST_WARNINGS).map(|warning| self.fault(warning)).collect()
    }

    /// The program in the standard spelling, with its comments.
    pub fn formatted(&self) -> String {
        let Program { body, variables, .. } = &self.tree;
        let mut text = print::program_with_comments(&self.tree, &self.text);
        let main = self.graph(None);
        let end = &main[main.end()];
        let shows_temporaries = || {
            let count = |variables: &pslice_syntax::Variables| variables.written_names().count();
            pslice_syntax::parse(&text).is_ok_and(|read| count(&read.variables) > count(variables))
        };
        let returns = body.statements.iter().any(|each| matches!(each.kind, StmtKind::Return(_)));
        // Once printed, the variables of inline draws would join a result that has no `return`.
        if let (NodeKind::End(value), Role::Plain, false) = (&end.kind, end.role, returns)
            && shows_temporaries()
        {
            text += &format!("return {};\n", print::expression(value, main.variables()));
        }
        text
    }
}
