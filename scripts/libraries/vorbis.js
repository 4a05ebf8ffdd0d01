export { createEncoder } from "wasm-media-encoders";
