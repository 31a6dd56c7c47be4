//! Shared ownership of the network's variables.

use std::cell::RefCell;
use std::rc::Rc;

use super::Variable;

/// The variables whose last [`Handle`] has been dropped.
pub type Released = Rc<RefCell<Vec<Variable>>>;

/// A counted reference to a variable of the network. The variable is live while it has one.
#[derive(Clone)]
pub struct Handle(Rc<Owner>);

struct Owner {
    variable: Variable,
    released: Released,
}

impl Handle {
    pub(super) fn new(variable: Variable, released: &Released) -> Self {
        Self(Rc::new(Owner { variable, released: released.clone() }))
    }

    pub fn variable(&self) -> Variable {
        self.0.variable
    }

    /// Whether the variable dies when this handle is dropped.
    pub fn is_last(&self) -> bool {
        Rc::strong_count(&self.0) == 1
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        self.variable() == other.variable()
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.released.borrow_mut().push(self.variable);
    }
}
