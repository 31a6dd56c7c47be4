//! Prints expressions and distributions, with no more brackets than they need.

use super::fold::Printer;
use crate::Variables;
use crate::ast::{Distribution, DistributionKind, Expr, ExprKind, Level, Operator};
use crate::builtins::Function;
use crate::variables::without_brackets;

pub fn expression(expression: &Expr, variables: &Variables) -> String {
    Printer::new(variables).expression(expression)
}

pub fn distribution(distribution: &Distribution, variables: &Variables) -> String {
    Printer::new(variables).distribution(distribution)
}

impl Printer<'_> {
    pub fn expression(&self, expression: &Expr) -> String {
        self.at_least(Level::Conditional, expression)
    }

    /// Prints `expression`, in brackets if it binds more loosely than `level`.
    pub fn at_least(&self, level: Level, expression: &Expr) -> String {
        let mut writer = Writer { out: String::new(), printer: self };
        writer.at_least(level, expression);
        writer.out
    }

    pub fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let mut writer = Writer { out: String::new(), printer: self };
        writer.call(name, arguments);
        writer.out
    }

    pub fn level(&self, expression: &Expr) -> Level {
        self.folded(expression).map_or_else(|| expression.level(), |folded| folded.level)
    }

    pub fn distribution(&self, distribution: &Distribution) -> String {
        let mut writer = Writer { out: String::new(), printer: self };
        match &distribution.kind {
            DistributionKind::Named(family, parameters) => {
                writer.call(family.builtin().name, parameters)
            }
            DistributionKind::FromList(draw, list) => {
                writer.call(draw.builtin().name, std::slice::from_ref(list))
            }
            DistributionKind::Table(rows) => {
                for (position, (value, probability)) in rows.iter().enumerate() {
                    writer.out += if position == 0 { "{" } else { ", " };
                    writer.at_least(Level::Or, value);
                    writer.out += ": ";
                    writer.at_least(Level::Or, probability);
                }
                writer.out += "}";
            }
        }
        writer.out
    }
}

/// A string literal that holds `text`.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' => out += "\\\"",
            '\\' => out += "\\\\",
            '\n' => out += "\\n",
            '\r' => out += "\\r",
            '\t' => out += "\\t",
            _ => out.push(c),
        }
    }
    out + "\""
}

struct Writer<'a> {
    out: String,
    printer: &'a Printer<'a>,
}

impl Writer<'_> {
    /// Writes `expression`, in brackets if it binds more loosely than `level`.
    fn at_least(&mut self, level: Level, expression: &Expr) {
        if self.printer.level(expression) < level {
            self.list("(", std::slice::from_ref(expression), ")");
            return;
        }
        match &expression.kind {
            ExprKind::Number(number) => self.out += &number.spelling,
            ExprKind::Bool(value) => self.out += if *value { "true" } else { "false" },
            ExprKind::Text(text) => self.out += &quoted(text),
            ExprKind::Null => self.out += "null",
            ExprKind::Variable(variable) => match self.printer.folded(expression) {
                Some(folded) => self.out += folded.print(),
                None if level == Level::Conditional => {
                    self.out += without_brackets(self.printer.name(*variable));
                }
                None => self.out += self.printer.name(*variable),
            },
            ExprKind::Tuple(parts) => self.list("(", parts, ")"),
            ExprKind::List(items) => self.list("[", items, "]"),
            ExprKind::Call(Function::Pi, _) => self.out += "pi",
            ExprKind::Call(function, arguments) => self.call(function.builtin().name, arguments),
            ExprKind::Index(list, index) => {
                self.at_least(Level::Operand, list);
                self.list("[", std::slice::from_ref(index), "]");
            }
            ExprKind::Field(object, field) => {
                // A rewrite may put a constant here, and `1.next` would not parse.
                match object.kind {
                    ExprKind::Number(_) => self.list("[", std::slice::from_ref(object), "][0]"),
                    _ => self.at_least(Level::Operand, object),
                }
                self.out += self.printer.name(*field);
            }
            ExprKind::Snapshot(snapshot) => {
                self.call("@snapshot", std::slice::from_ref(&snapshot.value));
            }
            ExprKind::Arbitrary => self.out += "*",
            // `--` would be a decrement.
            ExprKind::Negate(operand) if matches!(operand.kind, ExprKind::Negate(_)) => {
                self.after("- ", Level::Prefix, operand);
            }
            ExprKind::Negate(operand) => self.after("-", Level::Prefix, operand),
            ExprKind::Not(operand) => self.after("!", Level::Prefix, operand),
            ExprKind::Power(base, exponent) => {
                self.at_least(Level::Operand, base);
                self.after(" ^ ", Level::Prefix, exponent);
            }
            ExprKind::Chain(first, rest) => self.chain(expression.level(), first, rest),
            ExprKind::Conditional(cases, otherwise) => {
                for (condition, value) in cases {
                    self.at_least(Level::Or, condition);
                    self.after(" ? ", Level::Or, value);
                    self.out += " : ";
                }
                self.at_least(Level::Conditional, otherwise);
            }
        }
    }

    fn chain(&mut self, level: Level, first: &Expr, rest: &[(Operator, Expr)]) {
        // `(a < b) == c` needs no brackets in C, but is hard to read without them.
        let operands = if level == Level::Equality { Level::Sum } else { level.tighter() };
        let is_number = |operand: &Expr| matches!(operand.kind, ExprKind::Number(_));
        self.at_least(operands, first);
        match rest {
            [(Operator::Divide, denominator)] if is_number(first) && is_number(denominator) => {
                self.after("/", operands, denominator);
            }
            _ => {
                for (operator, operand) in rest {
                    self.out.extend([" ", operator.symbol(), " "]);
                    self.at_least(operands, operand);
                }
            }
        }
    }

    fn after(&mut self, text: &str, level: Level, expression: &Expr) {
        self.out += text;
        self.at_least(level, expression);
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) {
        self.out += name;
        if let [only] = arguments
            && let Some(list) = self.printer.folded(only).filter(|it| it.is_generator)
        {
            let text = list.print();
            return self.out.extend(["(", &text[1..text.len() - 1], ")"]);
        }
        self.list("(", arguments, ")");
    }

    fn list(&mut self, open: &str, items: &[Expr], close: &str) {
        self.out += open;
        for (position, item) in items.iter().enumerate() {
            self.after(if position == 0 { "" } else { ", " }, Level::Conditional, item);
        }
        self.out += close;
    }
}
