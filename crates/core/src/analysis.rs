//! A program that has been read, with its settings. Each report is a method in its own module.

use std::rc::Rc;

use pslice_cfg::{Cfg, Criterion, Icfg, Initial, Joining, NodeId, NodeKind, Precision, Role};
use pslice_eval::{Machine, constant};
use pslice_import::{Format, Translation};
use pslice_syntax::ast::{DeclarationKind, Expr, ExprKind, Program, StmtKind};
use pslice_syntax::{Diagnostic, LineIndex, Span, VarId, excerpt, parse_constant, print};

use crate::criterion::find_variable;
use crate::graph::Graph;
use crate::link::Screen;
use crate::{DEFAULT_BUDGET, Fault, Settings, import};

pub struct Analysis<'a> {
    pub(crate) source: &'a str,
    pub(crate) settings: &'a Settings,
    /// With procedures, the flat graph, in which numbers repeat.
    pub(crate) cfg: Graph,
    /// The graphs as they are written, if there are procedures. They do not record the criterion.
    pub(crate) procedures: Option<Rc<Icfg>>,
    /// With the procedure that its node and variables belong to.
    pub(crate) criterion: Option<(Option<usize>, Criterion)>,
    pub(crate) program: Rc<Program>,
    /// The source's format if it is another tool's file, of which `program` is the translation.
    pub(crate) imported_from: Option<Format>,
    notes: Vec<String>,
    lines: LineIndex,
}

impl<'a> Analysis<'a> {
    pub fn new(source: &'a str, settings: &'a Settings) -> Result<Self, Fault> {
        settings.refuse_stray_properties()?;
        let analysis = Self::read(source, settings, Joining::best)?;
        analysis.refuse_unfit(settings.method, settings.simplify)?;
        Ok(analysis)
    }

    /// Whether or not the method applies.
    pub(crate) fn read(
        source: &'a str,
        settings: &'a Settings,
        joining: fn(&Icfg) -> Joining,
    ) -> Result<Self, Fault> {
        let reading = import::program(source, settings)?;
        if reading.program.procedures().next().is_none() {
            return Self::of(reading, source, settings);
        }
        let mut icfg = None;
        let mut analysis = Self::with_graph(reading, source, settings, |program| {
            let graphs = icfg.insert(Rc::new(Icfg::new(program)?));
            Ok(Graph::flattened(program.clone(), graphs.clone(), None, joining))
        })?;
        analysis.procedures.clone_from(&icfg);
        if let Some((icfg, (procedure, mut criterion))) = icfg.zip(analysis.asked_criterion()?) {
            let program = analysis.program.clone();
            (icfg.check_criterion(&program, procedure, &criterion))
                .map_err(|unset| analysis.unset_at_criterion(unset))?;
            let graph = |criterion: &Criterion| {
                Graph::flattened(program.clone(), icfg.clone(), Some(criterion.clone()), joining)
            };
            analysis.cfg = graph(&criterion);
            if program.variables.fields().next().is_some() && analysis.cfg.may_update_record() {
                criterion.snapshot_fields = Some(program.variables.field_names());
                analysis.cfg = graph(&criterion);
            }
            analysis.criterion = Some((procedure, criterion));
        }
        Ok(analysis)
    }

    /// For a program without procedures.
    pub(crate) fn of(
        reading: Translation,
        source: &'a str,
        settings: &'a Settings,
    ) -> Result<Self, Fault> {
        let graph = |program: &Program, criterion: Option<&Criterion>| {
            Cfg::new(&program.body.statements, &program.variables, criterion).map(Graph::of)
        };
        let mut analysis =
            Self::with_graph(reading, source, settings, |program| graph(program, None))?;
        if let Some((_, mut criterion)) = analysis.asked_criterion()? {
            let recording = |criterion: &Criterion| {
                graph(&analysis.program, Some(criterion))
                    .map_err(|unset| analysis.unset_at_criterion(unset))
            };
            let mut cfg = recording(&criterion)?;
            if cfg.may_update_record() {
                criterion.snapshot_fields = Some(analysis.program.variables.field_names());
                cfg = recording(&criterion)?;
            }
            (analysis.cfg, analysis.criterion) = (cfg, Some((None, criterion)));
        }
        Ok(analysis)
    }

    fn with_graph(
        Translation { program, format, notes, .. }: Translation,
        source: &'a str,
        settings: &'a Settings,
        graph: impl FnOnce(&Rc<Program>) -> Result<Graph, Diagnostic>,
    ) -> Result<Self, Fault> {
        let (program, lines) = (Rc::new(program), LineIndex::new(source));
        Ok(Self {
            source,
            settings,
            cfg: graph(&program).map_err(|diagnostic| Fault::at(source, &lines, diagnostic))?,
            procedures: None,
            criterion: None,
            program,
            imported_from: format,
            notes,
            lines,
        })
    }

    fn unset_at_criterion(&self, unset: Diagnostic) -> Fault {
        let fault = self.fault(unset).hint("choose variables that are set there on every path");
        Fault { in_settings: true, ..fault }
    }

    /// The tree that `cfg` was made from.
    pub(crate) fn flat_program(&self) -> &Program {
        self.cfg.flat().map_or(&self.program, |flat| &flat.program)
    }

    /// That of a procedure, or with `None` the main program's.
    pub(crate) fn source_graph(&self, procedure: Option<usize>) -> &Cfg {
        self.procedures.as_ref().map_or_else(|| &*self.cfg, |icfg| icfg.graph(procedure))
    }

    /// Node 1, node 2, … as they are written, each with its procedure.
    pub(crate) fn source_nodes(&self) -> impl Iterator<Item = (Option<usize>, NodeId)> {
        let (across, own) = match &self.procedures {
            Some(icfg) => (icfg.numbered(), &[][..]),
            None => (&[][..], self.cfg.numbered()),
        };
        across.iter().copied().chain(own.iter().map(|&node| (None, node)))
    }

    /// The last node's number.
    pub(crate) fn size(&self) -> usize {
        self.procedures
            .as_ref()
            .map_or_else(|| self.cfg.numbered().len(), |icfg| icfg.numbered().len())
    }

    /// `what` names something that works only on a program without procedures: `SLI`.
    pub(crate) fn refuse_unless_inlined(&self, what: &str) -> Result<(), Fault> {
        let Some(icfg) = self.procedures.as_ref().filter(|icfg| !icfg.can_inline()) else {
            return Ok(());
        };
        let fault = match icfg.recursive_call() {
            Some(call) => {
                let name = excerpt(&icfg.procedures[call.callee].name);
                let message = format!(
                    "{what} works by inlining calls, and the recursion of `{name}` stops that"
                );
                self.fault(Diagnostic::new(call.span, message))
            }
            None => Fault::new(format!(
                "{what} works by inlining calls, and this program passes the limit on inlining"
            )),
        };
        Err(fault.hint("the methods `pair`, `weak` and `strong` take any procedures"))
    }

    /// What the reader should know of how the source was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The program in the standard spelling, with its comments.
    pub fn format(&self) -> String {
        let Program { body, variables, .. } = &*self.program;
        let mut text = print::program_with_comments(&self.program, self.source);
        let main = self.source_graph(None);
        let end = &main[main.end()];
        let has_temporaries =
            variables.ids().any(|v| variables.is_temporary(v) && !variables.is_field(v));
        let returns = body.statements.iter().any(|each| matches!(each.kind, StmtKind::Return(_)));
        // Once printed, the variables of inline draws would join a result that has no `return`.
        if let (NodeKind::End(value), Role::Plain, false, true) =
            (&end.kind, end.role, returns, has_temporaries)
        {
            text += &format!("return {};\n", print::expression(value, main.variables()));
        }
        text
    }

    /// The program and its settings, as a link holds them.
    pub fn screen(&self) -> Screen {
        let Settings { method, loops, simplify, vars, properties, assume, .. } =
            self.settings.clone();
        let source =
            if self.imported_from.is_some() { self.format() } else { self.source.to_owned() };
        let at = self.criterion.as_ref().and_then(|(_, criterion)| criterion.before);
        Screen { method, loops, simplify, vars, at, properties, assume, ..Screen::of(source) }
    }

    pub(crate) fn fault(&self, diagnostic: Diagnostic) -> Fault {
        Fault::at(self.source, &self.lines, diagnostic)
    }

    pub(crate) fn line(&self, node: NodeId) -> u32 {
        self.line_at(self.cfg[node].span)
    }

    pub(crate) fn line_at(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    pub(crate) fn budget(&self) -> u64 {
        self.settings.budget.unwrap_or(DEFAULT_BUDGET)
    }

    pub(crate) fn machine(&self) -> Result<Machine, Fault> {
        self.machine_for(&self.cfg)
    }

    /// `cfg` has the main program's variables.
    pub(crate) fn machine_for(&self, cfg: &Cfg) -> Result<Machine, Fault> {
        let input = |(name, text): (&String, &String)| {
            let variable = self.variable(name)?;
            if !cfg.is_input(variable) {
                return Err(Fault::in_settings(format!("`{name}` is not an input"))
                    .hint(format!("declare it with `input {name};`")));
            }
            let exact = |value: Expr| match cfg.precisions() {
                known if known.of(&value) == Precision::Rounded && !known.may_round(variable) => {
                    let hint = format!(
                        "slices take it to be exact; declare `input {name} = sqrt(2);` to allow floats"
                    );
                    Err(Diagnostic::new(value.span, "it is a float").hint(hint))
                }
                _ => constant(&value),
            };
            let value = parse_constant(text).and_then(exact).map_err(|fault| Fault {
                hint: fault.hint.map(String::from),
                ..Fault::in_settings(format!(
                    "the value for `{name}` cannot be used: {}",
                    fault.message
                ))
            });
            Ok((variable, value?))
        };
        let inputs: Vec<_> = self.settings.inputs.iter().map(input).collect::<Result<_, _>>()?;
        self.refuse_missing_input(cfg)?;
        Machine::new(cfg, &inputs).map_err(|failure| self.fault(failure))
    }

    /// `input p = null;` has no default: it stands for a parameter that the author left open.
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

    /// One of the main program's.
    pub(crate) fn variable(&self, name: &str) -> Result<VarId, Fault> {
        find_variable(name, &self.program.variables, "the program")
    }

    pub(crate) fn no_such_node(&self, number: u32) -> Fault {
        Fault::in_settings(format!("there is no node {number}"))
            .hint(format!("the nodes are numbered from 1 to {}", self.size()))
    }
}
