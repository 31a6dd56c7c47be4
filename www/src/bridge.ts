// All that Rust imports. The other side is crates/web/src/bridge.rs.

export { spawnWorker } from "./engine";
export { Editor } from "./lazy-editor";
export { beginSecondStage } from "./staging";
