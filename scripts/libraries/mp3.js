export { registerMp3Encoder } from "@mediabunny/mp3-encoder";
