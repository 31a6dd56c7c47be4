//! The node that the pointer is on, wherever it is shown. It changes often, so it is kept apart from
//! the state, and only what lights up is drawn again.

use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Pointing(UseStateHandle<Option<u32>>);

impl Pointing {
    pub fn node(&self) -> Option<u32> {
        *self.0
    }

    pub fn set(&self, node: Option<u32>) {
        self.0.set(node);
    }

    /// A listener that points at `node`, whatever its event.
    pub fn at<E>(&self, node: Option<u32>) -> Callback<E> {
        let pointing = self.clone();
        Callback::from(move |_| pointing.set(node))
    }
}

#[hook]
pub fn use_pointing() -> Pointing {
    let alone = use_state_eq(|| None);
    use_context::<Pointing>().unwrap_or(Pointing(alone))
}

#[component]
pub fn PointingProvider(props: &html::ChildrenProps) -> Html {
    let pointing = Pointing(use_state_eq(|| None));
    html! { <ContextProvider<Pointing> context={pointing}>{ props.children.clone() }</ContextProvider<Pointing>> }
}
