//! All that can be asked of a program.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use pslice_eval::Evaluation;

use crate::algorithm::{self, Algorithm};
use crate::check::{self, Check, Painting};
use crate::compare::{self, MethodComparison};
use crate::contexts::{self, Contexts};
use crate::factor::{self, FactorOptions, FactorView, Factors};
use crate::link::Screen;
use crate::picture::{self, GraphFormat, Picture};
use crate::program::LoadedProgram;
use crate::properties::{self, Agreements};
use crate::result::{self, ResultTable};
use crate::rewrites::{self, Rewrites};
use crate::run::{self, Run};
use crate::sample::{self, Estimate, EstimateOptions, Sample, SampleOptions};
use crate::slice::{self, Slice};
use crate::stages::{self, Stages};
use crate::trace::{self, Trace, TraceOptions};
use crate::{Fault, Settings, methods};

/// A program that has been read, with its settings. Each report is made by the module that has its
/// type.
pub struct Analysis {
    program: LoadedProgram,
    finished: Rc<Finished>,
}

/// A cache of the results that no larger budget can improve on. The page repeats its requests, with
/// more steps or more samples each time.
#[derive(Default)]
struct Finished {
    result: result::Finished,
    /// The exact result that an estimate is compared with, if one can be had.
    exact: OnceCell<Option<Evaluation>>,
}

impl Analysis {
    /// Reads a program. Fails if the text is not a program, or if the settings do not fit it.
    pub fn new(source: &str, settings: &Settings) -> Result<Self, Fault> {
        Self::after(None, source, settings)
    }

    /// Reads a program like [`new`](Self::new), and reuses the work of `earlier` that is still
    /// valid.
    pub(crate) fn after(
        earlier: Option<&Self>,
        source: &str,
        settings: &Settings,
    ) -> Result<Self, Fault> {
        methods::check_properties(settings)?;
        let program = LoadedProgram::read(source, settings, earlier.map(|it| &it.program))?;
        methods::check(&program, settings.method, settings.simplify)?;
        let differs_in_budget_alone = |earlier: &&Self| {
            Rc::ptr_eq(&earlier.program.source, &program.source)
                && Settings { budget: settings.budget, ..earlier.program.settings.clone() }
                    == *settings
        };
        let finished = earlier.filter(differs_in_budget_alone).map(|it| it.finished.clone());
        Ok(Self { program, finished: finished.unwrap_or_default() })
    }

    pub(crate) fn source(&self) -> &str {
        &self.program.source.text
    }

    /// Notes for the user on how another tool's file was translated.
    pub fn notes(&self) -> &[String] {
        &self.program.source.notes
    }

    /// Statements that are legal, but probably do not do what the author meant.
    pub fn warnings(&self) -> Vec<Fault> {
        self.program.source.warnings()
    }

    /// The program in the standard spelling, with its comments.
    pub fn format(&self) -> String {
        self.program.source.formatted()
    }

    /// The program and its settings, as a link holds them.
    pub fn screen(&self) -> Screen {
        Screen::of_program(&self.program)
    }

    /// The slice, by the method that the settings name.
    pub fn slice(&self) -> Slice {
        slice::slice(&self.program)
    }

    /// The graph as a drawing, with all that the page says about its nodes. A graph too large to
    /// draw is folded, except around the node `open`.
    pub fn picture(&self, open: Option<u32>) -> Picture {
        self.folded_picture(open, &[])
    }

    /// Draws the graph like [`picture`](Self::picture), and also folds the procedures whose titles
    /// are in `folded`.
    pub fn folded_picture(&self, open: Option<u32>, folded: &[String]) -> Picture {
        picture::picture(&self.program, open, folded)
    }

    /// The whole graph, with Q and Q₀ marked, as a file.
    pub fn graph(&self, format: GraphFormat) -> String {
        picture::export(&self.program, format)
    }

    /// Evaluates the program as written. `progress` is called with the share of the budget spent.
    pub fn run(&self, progress: &mut dyn FnMut(f64)) -> Result<Run, Fault> {
        self.run_until(&AtomicBool::new(false), progress)
    }

    /// Evaluates the program like [`run`](Self::run), but returns bounds soon after `stop` is set.
    pub fn run_until(
        &self,
        stop: &AtomicBool,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Run, Fault> {
        run::run(&self.program, self.finished.result.run(), stop, progress)
    }

    /// Compares the original's result with those of its slices, or with that of the user's own Q if
    /// `painting` is given.
    pub fn result(&self, painting: Option<&Painting>) -> Result<ResultTable, Fault> {
        result::result(&self.program, painting, &self.finished.result)
    }

    /// The distribution, node by node.
    pub fn trace(&self, options: &TraceOptions) -> Result<Trace, Fault> {
        trace::trace(&self.program, options)
    }

    /// Whether the user's own Q and Q₀ form a slicing pair.
    pub fn check(&self, painting: &Painting) -> Result<Check, Fault> {
        check::check(&self.program, painting)
    }

    /// Amtoft and Banerjee's algorithm for the best slicing pair, a move at a time.
    pub fn algorithm(&self) -> Algorithm {
        algorithm::algorithm(&self.program)
    }

    /// The slice in one calling context. `calls` are the node numbers of the calls that lead there,
    /// the outermost first.
    pub fn contexts(&self, calls: &[u32]) -> Contexts {
        contexts::contexts(&self.program, calls)
    }

    /// The abstract slice, with the agreement and the rule at each node.
    pub fn agreements(&self) -> Result<(Slice, Agreements), Fault> {
        properties::agreements(&self.program)
    }

    /// SLI's stages and dependence graph, whatever method the settings name.
    pub fn stages(&self) -> Result<Stages, Fault> {
        stages::stages(&self.program)
    }

    /// What simplifying changes, whether or not the settings ask for it.
    pub fn rewrites(&self) -> Result<Rewrites, Fault> {
        rewrites::rewrites(&self.program)
    }

    /// The methods side by side.
    pub fn compare(&self) -> MethodComparison {
        compare::compare(&self.program)
    }

    /// The factors of the program's density, and their network.
    pub fn factor(&self, options: &FactorOptions) -> Result<Factors, Fault> {
        factor::factor(&self.program, options)
    }

    /// The factors as the page shows them.
    pub fn factor_view(&self, options: &FactorOptions) -> Result<FactorView, Fault> {
        factor::factor_view(&self.program, options)
    }

    /// An estimate of the result, by Metropolis–Hastings.
    pub fn sample(&self, options: &SampleOptions) -> Result<Sample, Fault> {
        self.sample_until(options, &AtomicBool::new(false), &mut |_| {})
    }

    /// Samples like [`sample`](Self::sample), but returns the samples so far soon after `stop` is
    /// set. `progress` is called with the share of the moves made.
    pub fn sample_until(
        &self,
        options: &SampleOptions,
        stop: &AtomicBool,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Sample, Fault> {
        sample::sample(&self.program, options, stop, progress)
    }

    /// One round of an estimate, as the page shows it.
    pub fn estimate(&self, options: EstimateOptions) -> Result<Estimate, Fault> {
        sample::estimate(&self.program, options, &self.finished.exact)
    }
}
