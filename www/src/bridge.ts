// All that Rust imports. The other side is crates/web/src/bridge.rs.

export { Editor } from "./editor/editor";
export { Job } from "./engine";
