//! Reads pGCL's declarations of variables, constants and parameters.

use pslice_syntax::ast::{Declaration, DeclarationKind, Expr, ExprKind, Stmt, StmtKind};
use pslice_syntax::{Diagnostic, Result, Span, VarId, excerpt};

use super::{Declared, Pgcl, Type};
use crate::reader::{Reader, no_counterpart};
use crate::scanner::Word;

pub const TYPES: &[&str] = &["nat", "bool", "real", "const", "rparam", "nparam", "fun", "dist"];

impl<'text> Pgcl<'text> {
    pub(super) fn declarations(&mut self) -> Result<()> {
        loop {
            self.skip_semicolons();
            let start = self.scanner().start();
            let Some(&word) = TYPES.iter().find(|word| self.scanner().keyword(word)) else {
                return Ok(());
            };
            if let "fun" | "dist" = word {
                return Err(no_counterpart(self.scanner().since(start), &format!("`{word}`"))
                    .hint("write the function's body where it is called"));
            }
            self.declaration(word, start)?;
        }
    }

    fn declaration(&mut self, word: &str, start: usize) -> Result<()> {
        let Some(name) = self.scanner().name() else {
            return Err(self.scanner().expected("a name"));
        };
        let (variable, span) = (self.state.names.variable(name.text), self.scanner().since(start));
        if self.declared.contains_key(&variable) {
            let message = format!("`{}` is declared twice", excerpt(name.text));
            return Err(Diagnostic::new(name.span, message).hint("remove one"));
        }
        match word {
            "const" => {
                self.scanner().expect(":=")?;
                let value = self.expression()?;
                let kind = self.type_of(&value);
                self.declared.insert(variable, Declared { kind, is_assignable: false });
                let span = self.scanner().since(start);
                self.opening.push(Stmt::assign(span, variable, value.expr));
            }
            "rparam" | "nparam" => {
                self.state.note("Parameters become inputs, which need values before a run.");
                let kind = if word == "nparam" { Type::Nat } else { Type::Real };
                self.natural_inputs.extend((kind == Type::Nat).then_some(variable));
                self.declared.insert(variable, Declared { kind, is_assignable: false });
                let unknown = Expr { span, kind: ExprKind::Null };
                self.open_with(variable, DeclarationKind::Input(Some(unknown)), span);
            }
            "bool" => self.add_variable(variable, Type::Bool, span),
            _ => {
                self.add_variable(
                    variable,
                    if word == "nat" { Type::Nat } else { Type::Real },
                    span,
                );
                self.bounds()?;
            }
        }
        Ok(())
    }

    fn bounds(&mut self) -> Result<()> {
        if self.scanner().eat("[") {
            self.state.note("The bounds in declarations are not enforced.");
            self.enclosed(",")?;
            if self.infinity() { self.scanner().expect("]")? } else { drop(self.enclosed("]")?) }
        }
        Ok(())
    }

    /// The variable that an assignment sets. One that is not declared is taken for a `nat`.
    pub(super) fn target(&mut self, name: Word<'text>) -> Result<VarId> {
        let variable = self.state.names.variable(name.text);
        match self.declared.get(&variable) {
            Some(declared) if declared.is_assignable => {}
            Some(_) => {
                let message = format!("`{}` is a constant or a parameter", excerpt(name.text));
                return Err(Diagnostic::new(name.span, message).hint("set a variable instead"));
            }
            None => {
                self.state.is_lax = true;
                self.state.note("Variables that are set but not declared are read as `nat`.");
                self.add_variable(variable, Type::Nat, Span::default());
            }
        }
        Ok(variable)
    }

    fn add_variable(&mut self, variable: VarId, kind: Type, at: Span) {
        self.declared.insert(variable, Declared { kind, is_assignable: true });
        self.variables.push(variable);
        let ours = if kind == Type::Bool { DeclarationKind::Bool } else { DeclarationKind::Int };
        self.open_with(variable, ours, at);
    }

    fn open_with(&mut self, variable: VarId, kind: DeclarationKind, span: Span) {
        self.opening.push(Stmt { span, kind: StmtKind::Declare(Declaration { variable, kind }) });
    }
}
