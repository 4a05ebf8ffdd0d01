//! `wasm-bindgen --target web`, without the test runner and the web client that make most of that
//! program's build. `scripts/lib/bindgen.js` compiles it.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let ["--target", "web", "--out-dir", folder, "--out-name", name, module] = args[..] else {
        return Err("usage: bindgen --target web --out-dir FOLDER --out-name NAME MODULE".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.web(true)?.typescript(true).omit_default_module_path(false);
    Ok(bindgen.input_path(module).out_name(name).generate(folder)?)
}
