//! A network as a program: each variable is drawn under one level of `if` for each parent.

use pslice_syntax::ast::{
    Distribution, DistributionKind, Expr, ExprKind, Guarded, NodeKind, Number, Operator, Program,
    Stmt, StmtKind,
};
use pslice_syntax::{Span, VarId};

use super::Network;
use super::tables::{Row, Table};
use crate::names::Names;
use crate::{Format, Translation};

impl Network<'_> {
    /// Translates the network to a program that returns the variables of `query`, and observes each
    /// variable of `evidence` to be in its state. Both are given as positions in
    /// [`Network::variables`] and in their states.
    pub fn program(&self, query: &[usize], evidence: &[(usize, usize)]) -> Translation {
        let mut names = Names::default();
        let ids = self.variables.iter().map(|variable| names.variable(variable.name())).collect();
        let writer = Writer { network: self, ids };
        let mut statements = Vec::new();
        for table in &self.tables {
            statements.push(writer.draw(table, &table.rows, 0));
            // Observed at once, evidence keeps the distributions that follow it small.
            for &(variable, state) in evidence.iter().filter(|(seen, _)| *seen == table.child) {
                let span = self.variables[variable].states[state].span;
                let kind =
                    StmtKind::Simple(NodeKind::Observe(writer.is_in_state(span, variable, state)));
                statements.push(Stmt { span, kind });
            }
        }
        let place = |variable: usize| self.variables[variable].name.span;
        let span = query.first().map_or(Span::default(), |&first| place(first));
        let asked = query.iter().map(|&asked| Expr::variable(place(asked), writer.ids[asked]));
        statements.push(Stmt { span, kind: StmtKind::Return(Expr::tuple(span, asked.collect())) });
        let notes = self.notes.iter().cloned().chain(names.note()).collect();
        let program =
            Program { variables: names.variables, body: statements.into(), comments: Vec::new() };
        Translation { format: Some(Format::Bif), notes, ..Translation::of(program) }
    }
}

struct Writer<'a> {
    network: &'a Network<'a>,
    ids: Vec<VarId>,
}

impl Writer<'_> {
    /// Builds the draw of a table's variable, under tests of its remaining parents. `rows` are the
    /// rows that agree with the tests of the first `tested` parents.
    fn draw(&self, table: &Table, rows: &[(Vec<usize>, Row)], tested: usize) -> Stmt {
        let (Some(&parent), [_, ..]) = (table.parents.get(tested), rows) else {
            return self.leaf(table, rows.first().map(|(_, row)| row).or(table.default.as_ref()));
        };
        let mut groups: Vec<_> =
            rows.chunk_by(|(one, _), (other, _)| one[tested] == other[tested]).collect();
        let is_complete = groups.len() == self.network.variables[parent].states.len();
        let last = if is_complete { groups.pop() } else { None };
        let otherwise = self.draw(table, last.unwrap_or_default(), tested + 1);
        let arm = |group: &[(Vec<usize>, Row)]| {
            let (states, Row { span, .. }) = &group[0];
            Guarded {
                head: *span,
                prelude: Vec::new(),
                condition: self.is_in_state(*span, parent, states[tested]),
                body: vec![self.draw(table, group, tested + 1)].into(),
            }
        };
        let arms: Vec<_> = groups.into_iter().map(arm).collect();
        let Some(span) = arms.first().map(|first| first.head) else { return otherwise };
        Stmt { span, kind: StmtKind::If { arms, otherwise: vec![otherwise].into() } }
    }

    fn leaf(&self, table: &Table, row: Option<&Row>) -> Stmt {
        let span = row.map_or(table.head, |row| row.span);
        let number =
            |number: &Number| Expr { span, kind: ExprKind::Number(Box::new(number.clone())) };
        let cells = row.into_iter().flat_map(|row| {
            row.probabilities.iter().enumerate().map(move |(state, probability)| {
                let probability = match &row.divisor {
                    Some(sum) => Expr::binary(number(probability), Operator::Divide, number(sum)),
                    None => number(probability),
                };
                (self.state(span, table.child, state), probability)
            })
        });
        let distribution = Distribution { span, kind: DistributionKind::Table(cells.collect()) };
        Stmt::draw(span, self.ids[table.child], distribution)
    }

    fn is_in_state(&self, span: Span, variable: usize, state: usize) -> Expr {
        let value = Expr::variable(span, self.ids[variable]);
        Expr::binary(value, Operator::Equal, self.state(span, variable, state))
    }

    fn state(&self, span: Span, variable: usize, state: usize) -> Expr {
        Expr {
            span,
            kind: ExprKind::Text(self.network.variables[variable].states[state].text.into()),
        }
    }
}
