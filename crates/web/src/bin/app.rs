//! The page's entry point.

#[path = "../allocator.rs"]
mod allocator;

fn main() {
    if let Some(root) = gloo::utils::document().get_element_by_id("app") {
        yew::Renderer::<pslice_web::App>::with_root(root).render();
    }
}
