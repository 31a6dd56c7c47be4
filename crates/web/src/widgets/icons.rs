//! Line icons on a grid of 16.

use yew::prelude::*;

#[derive(Clone, Copy)]
pub enum Icon {
    First,
    Back,
    Play,
    Pause,
    Forward,
    Last,
    Open,
    Close,
    Plus,
    Minus,
    Fit,
    Text,
    Theme,
    Help,
}

impl Icon {
    pub fn svg(self) -> Html {
        let (path, is_solid) = match self {
            Icon::First => ("M4 3.5v9M12 3.5 7.5 8l4.5 4.5", false),
            Icon::Back => ("M10 3.5 5.5 8l4.5 4.5", false),
            Icon::Play => ("M5.5 3.5v9l7.5-4.5z", true),
            Icon::Pause => ("M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z", true),
            Icon::Forward => ("M6 3.5 10.5 8 6 12.5", false),
            Icon::Last => ("M12 3.5v9M4 3.5 8.5 8 4 12.5", false),
            Icon::Open => ("M4.5 6.5 8 10l3.5-3.5", false),
            Icon::Close => ("m4 4 8 8m0-8-8 8", false),
            Icon::Plus => ("M3.5 8h9M8 3.5v9", false),
            Icon::Minus => ("M3.5 8h9", false),
            Icon::Fit => ("M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10", false),
            Icon::Text => ("M3 4h10M3 8h10M3 12h6", false),
            Icon::Theme => ("M13.5 9.5a5.8 5.8 0 1 1-7-7 5 5 0 0 0 7 7z", false),
            Icon::Help => ("M5.3 5.6a2.7 2.7 0 1 1 4 2.4C8.4 8.5 8 9 8 10m0 2.9v.1", false),
        };
        html! { <svg class={classes!("glyph", is_solid.then_some("solid"))} viewBox="0 0 16 16" aria-hidden="true"><path d={path} /></svg> }
    }
}
