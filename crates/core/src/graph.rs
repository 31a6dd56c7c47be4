//! The one graph that a program comes to. With procedures that is its flat graph, which is made only
//! when it is asked for: slicing by summaries has no need of it, and it can be large.

use std::cell::LazyCell;
use std::ops::Deref;
use std::rc::Rc;

use pslice_cfg::{Cfg, Criterion, Flat, Icfg, Joining, NodeId};
use pslice_syntax::ast::Program;

/// The most pairs of a node and a relevant variable that are worked out for a view.
pub(crate) const MAX_RELEVANT: usize = 2_000_000;

pub(crate) struct Graph(LazyCell<Built, Box<dyn FnOnce() -> Built>>);

struct Built {
    form: Form,
    unnumbered: Vec<NodeId>,
}

enum Form {
    AsWritten(Box<Cfg>),
    Flattened(Box<Flat>),
}

impl Form {
    fn cfg(&self) -> &Cfg {
        match self {
            Form::AsWritten(cfg) => cfg,
            Form::Flattened(flat) => &flat.cfg,
        }
    }
}

impl Graph {
    pub fn of(cfg: Cfg) -> Self {
        Self::lazy(move || Form::AsWritten(Box::new(cfg)))
    }

    pub fn flattened(
        program: Rc<Program>,
        icfg: Rc<Icfg>,
        criterion: Option<Criterion>,
        joining: fn(&Icfg) -> Joining,
    ) -> Self {
        let flat = move || Flat::new(&program, &icfg, criterion.as_ref(), joining(&icfg));
        Self::lazy(move || Form::Flattened(Box::new(flat())))
    }

    fn lazy(form: impl FnOnce() -> Form + 'static) -> Self {
        Self(LazyCell::new(Box::new(move || {
            let form = form();
            let cfg = form.cfg();
            Built {
                unnumbered: cfg.nodes().filter(|&node| cfg[node].number.is_none()).collect(),
                form,
            }
        })))
    }

    /// `None` for a program without procedures.
    pub fn flat(&self) -> Option<&Flat> {
        if let Form::Flattened(flat) = &self.0.form { Some(flat) } else { None }
    }

    /// The nodes that have no number, in order. Reports count them on from the last number.
    pub fn unnumbered(&self) -> &[NodeId] {
        &self.0.unnumbered
    }
}

impl Deref for Graph {
    type Target = Cfg;

    fn deref(&self) -> &Cfg {
        self.0.form.cfg()
    }
}
