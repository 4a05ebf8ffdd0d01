//! The man page and the shells' completions, made from the flags.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::Command;

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "dpfs", &mut script);
    script
}

/// One page, with a section for each command.
pub fn man_page() -> io::Result<Vec<u8>> {
    let mut dpfs = Command::command().disable_help_subcommand(true);
    dpfs.build();
    let (top, mut page) = (Man::new(dpfs.clone()), Vec::new());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    for command in dpfs.get_subcommands() {
        let (man, mut part) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut part)?;
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        writeln!(page, ".SH \"DPFS {}\"", command.get_name().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ").bytes());
    }
    // Only some formatters read UTF-8.
    let escaped = |c: char| if c.is_ascii() { c.into() } else { format!("\\[u{:04X}]", c as u32) };
    Ok(String::from_utf8_lossy(&page).chars().map(escaped).collect::<String>().into())
}
