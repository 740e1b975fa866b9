//! The `cfa` command.

mod arguments;
mod commands;
mod failure;
mod input;
mod output;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::Arguments;
use self::failure::{Failure, Status};
use self::output::Output;

fn main() -> ExitCode {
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
        Err(Failure::Report { status, text }) => {
            output.complain(&text);
            status
        }
    };
    ExitCode::from(status as u8)
}
