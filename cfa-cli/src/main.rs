//! The `cfa` command.

mod arguments;
mod commands;
mod failure;
mod input;
mod memory;
mod output;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::Arguments;
use self::failure::{Failure, Status};
use self::output::Output;

fn main() -> ExitCode {
    memory::exit_with_a_limit_if_refused();
    let arguments = Arguments::parse();
    let mut output = Output::new();
    let finished = commands::run(arguments.command, &mut output).and_then(|status| {
        match output.flush().map_err(Failure::from) {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(status),
            Err(failure) => Err(failure),
        }
    });
    let status = match finished {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => Status::Done,
        Err(Failure::Report { status, name, diagnostics }) => {
            output.complain(&failure::render_all(&diagnostics, name.as_deref()));
            status
        }
    };
    ExitCode::from(status as u8)
}
