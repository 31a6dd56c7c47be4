//! A program that has been read, with its settings. Each report is a method in its own module.

use pslice_cfg::{Cfg, Criterion, Initial, NodeId, NodeKind, Role};
use pslice_eval::{Machine, constant};
use pslice_import::Translation;
use pslice_syntax::ast::{DeclarationKind, ExprKind, Program, Stmt, StmtKind};
use pslice_syntax::{Diagnostic, LineIndex, VarId, excerpt, nearest_name, parse_constant, print};

use crate::link::Screen;
use crate::{DEFAULT_BUDGET, Fault, Settings, import};

pub struct Analysis<'a> {
    pub(crate) source: &'a str,
    pub(crate) settings: &'a Settings,
    pub(crate) cfg: Cfg,
    /// The nodes that have no number, in order. Reports count them on from the last number.
    pub(crate) unnumbered: Vec<NodeId>,
    criterion_node: Option<u32>,
    pub(crate) program: Program,
    /// Whether the source is another tool's file, of which `program` is the translation.
    is_imported: bool,
    notes: Vec<String>,
    lines: LineIndex,
}

impl<'a> Analysis<'a> {
    pub fn new(source: &'a str, settings: &'a Settings) -> Result<Self, Fault> {
        let analysis = Self::of(import::program(source, settings)?, source, settings)?;
        analysis.refuse_unfit(settings.method, settings.simplify)?;
        Ok(analysis)
    }

    pub(crate) fn of(
        reading: Translation,
        source: &'a str,
        settings: &'a Settings,
    ) -> Result<Self, Fault> {
        let Translation { program, format, notes } = reading;
        let lines = LineIndex::new(source);
        let place = |diagnostic| Fault::at(source, &lines, diagnostic);
        let cfg = Cfg::new(&program.body.statements, &program.variables, None).map_err(place)?;
        let mut analysis = Self {
            source,
            settings,
            cfg,
            unnumbered: Vec::new(),
            criterion_node: None,
            program,
            is_imported: format.is_some(),
            notes,
            lines,
        };
        if let Some(criterion) = analysis.criterion()? {
            analysis.criterion_node = criterion.before;
            let Program { body, variables, .. } = &analysis.program;
            analysis.cfg =
                Cfg::new(&body.statements, variables, Some(&criterion)).map_err(|unset| Fault {
                    in_settings: true,
                    ..analysis
                        .fault(unset)
                        .hint("choose variables that are set there on every path")
                })?;
        }
        let cfg = &analysis.cfg;
        analysis.unnumbered = cfg.nodes().filter(|&node| cfg[node].number.is_none()).collect();
        Ok(analysis)
    }

    /// What the reader should know of how the source was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The program in the standard spelling, with its comments.
    pub fn format(&self) -> String {
        let Program { body, variables, .. } = &self.program;
        let mut text = print::program_with_comments(&self.program, self.source);
        let end = &self.cfg[self.cfg.end()];
        let has_temporaries = variables.ids().any(|variable| variables.is_temporary(variable));
        let returns =
            matches!(body.statements.last(), Some(Stmt { kind: StmtKind::Return(_), .. }));
        // Once printed, the variables of inline draws would join a result that has no `return`.
        if let (NodeKind::End(value), Role::Plain, false, true) =
            (&end.kind, end.role, returns, has_temporaries)
        {
            text += &format!("return {};\n", print::expression(value, self.cfg.variables()));
        }
        text
    }

    /// The program and its settings, as a link holds them.
    pub fn screen(&self) -> Screen {
        let Settings { method, loops, simplify, vars, .. } = self.settings.clone();
        let source = if self.is_imported { self.format() } else { self.source.to_owned() };
        Screen { method, loops, simplify, vars, at: self.criterion_node, ..Screen::of(source) }
    }

    pub(crate) fn fault(&self, diagnostic: Diagnostic) -> Fault {
        Fault::at(self.source, &self.lines, diagnostic)
    }

    pub(crate) fn line(&self, node: NodeId) -> u32 {
        self.lines.line(self.cfg[node].span.start)
    }

    pub(crate) fn budget(&self) -> u64 {
        self.settings.budget.unwrap_or(DEFAULT_BUDGET)
    }

    pub(crate) fn machine(&self) -> Result<Machine, Fault> {
        let input = |(name, text): (&String, &String)| {
            let variable = self.variable(name)?;
            if !self.cfg.is_input(variable) {
                return Err(Fault::in_settings(format!("`{name}` is not an input"))
                    .hint(format!("declare it with `input {name};`")));
            }
            let value =
                parse_constant(text).and_then(|value| constant(&value)).map_err(|fault| Fault {
                    hint: fault.hint.map(String::from),
                    ..Fault::in_settings(format!(
                        "the value for `{name}` cannot be used: {}",
                        fault.message
                    ))
                });
            Ok((variable, value?))
        };
        let inputs: Vec<_> = self.settings.inputs.iter().map(input).collect::<Result<_, _>>()?;
        self.refuse_missing_input()?;
        Machine::new(&self.cfg, &inputs).map_err(|failure| self.fault(failure))
    }

    /// `input p = null;` has no default: it stands for a parameter that the author left open.
    fn refuse_missing_input(&self) -> Result<(), Fault> {
        for &variable in self.cfg.nodes().flat_map(|node| self.cfg[node].uses()) {
            let name = self.cfg.variables().name(variable);
            if let Some(Initial::Declared(DeclarationKind::Input(Some(value)), span)) =
                self.cfg.initial(variable)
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

    pub(crate) fn variable(&self, name: &str) -> Result<VarId, Fault> {
        let variables = &self.program.variables;
        variables.find(name).ok_or_else(|| Fault {
            hint: nearest_name(name, variables.written_names())
                .map(|near| format!("did you mean `{near}`?")),
            ..Fault::in_settings(format!("the program has no variable `{name}`"))
        })
    }

    pub(crate) fn node(&self, number: u32) -> Result<NodeId, Fault> {
        self.cfg.with_number(number).ok_or_else(|| {
            Fault::in_settings(format!("there is no node {number}"))
                .hint(format!("the nodes are numbered from 1 to {}", self.cfg.numbered().len()))
        })
    }

    fn criterion(&self) -> Result<Option<Criterion>, Fault> {
        let nodes = || self.cfg.numbered().iter().copied();
        let node = match (self.settings.at_node, self.settings.at) {
            (Some(number), _) if self.is_imported => Some(self.node(number)?),
            (Some(number), _) => {
                // Nodes that share a span are one statement, as the three of a `for` are.
                let span = self.cfg[self.node(number)?].span;
                nodes().find(|&node| self.cfg[node].span == span)
            }
            (None, Some(line)) => {
                Some(nodes().find(|&node| self.line(node) == line).ok_or_else(|| {
                    Fault::in_settings(format!("no statement starts on line {line}"))
                        .hint("choose a line with an assignment, draw, observe, test or return")
                })?)
            }
            (None, None) if self.settings.vars.is_empty() => return Ok(None),
            (None, None) => None,
        };
        let mut variables: Vec<_> =
            self.settings.vars.iter().map(|name| self.variable(name)).collect::<Result<_, _>>()?;
        if let Some(node) = node.filter(|_| variables.is_empty()) {
            let is_written = |variable: &&VarId| !self.cfg.variables().is_temporary(**variable);
            variables.extend(self.cfg[node].uses().iter().filter(is_written));
        }
        if variables.is_empty() {
            return Err(Fault::in_settings("the statement there reads no variable")
                .hint("name the variables to slice for"));
        }
        Ok(Some(Criterion { before: node.and_then(|node| self.cfg[node].number), variables }))
    }
}
