export { registerAacEncoder } from "@mediabunny/aac-encoder";
