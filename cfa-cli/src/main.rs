//! The `cfa` command.

mod arguments;
mod commands;
mod failure;
mod input;
mod output;

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Parser;

use self::arguments::Arguments;
use self::failure::{Failure, Status};
use self::output::Output;

/// Rust aborts when it is refused memory, after saying so. That is a limit like any other.
fn exit_on_abort() {
    let (signal, always) = (signal_hook::consts::SIGABRT, Arc::new(AtomicBool::new(true)));
    // Without the handler, all else still works.
    let _ = signal_hook::flag::register_conditional_shutdown(signal, Status::Limit as i32, always);
}

fn main() -> ExitCode {
    exit_on_abort();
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
