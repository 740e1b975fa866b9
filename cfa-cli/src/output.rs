//! Standard output, standard error, and the spinner that shares the terminal with them.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// The styles of the output. They are all plain unless colour is wanted.
#[derive(Clone, Copy, Default)]
pub struct Palette {
    pub heading: Style,
    pub faint: Style,
    pub values: Style,
}

impl Palette {
    pub fn is_coloured(self) -> bool {
        !self.heading.is_plain()
    }
}

/// `1 call`, `10,000 calls`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number as u64), if number == 1 { "" } else { "s" })
}

/// The name of a file, without the control characters that a terminal would obey.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}

/// Buffered standard output.
pub struct Output {
    stream: BufWriter<Screen>,
    pub palette: Palette,
}

struct Screen {
    stdout: Box<dyn Write>,
    is_terminal: bool,
    spinner: Option<Spinner>,
}

impl Output {
    pub fn new() -> Self {
        let (stdout, palette): (Box<dyn Write>, _) = match AutoStream::choice(&io::stdout()) {
            ColorChoice::Never => (Box::new(io::stdout().lock()), Palette::default()),
            _ => {
                let (heading, faint) = (Style::new().bold(), Style::new().dimmed());
                let values = AnsiColor::Cyan.on_default();
                (Box::new(anstream::stdout().lock()), Palette { heading, faint, values })
            }
        };
        let screen = Screen { stdout, is_terminal: io::stdout().is_terminal(), spinner: None };
        Self { stream: BufWriter::with_capacity(1 << 16, screen), palette }
    }

    pub fn is_terminal(&self) -> bool {
        self.stream.get_ref().is_terminal
    }

    /// Says what is being done, if standard error is a terminal and the work takes over a second.
    pub fn progress(&mut self, doing: impl Into<String>) {
        if io::stderr().is_terminal() {
            let spinner = self.stream.get_mut().spinner.get_or_insert_with(Spinner::start);
            let _ = spinner.messages.send(Some(doing.into()));
        }
    }

    /// Writes text that has colour codes, without them if colour is not wanted.
    pub fn write_styled(&mut self, text: &str) -> io::Result<()> {
        match self.palette.is_coloured() {
            true => self.write_all(text.as_bytes()),
            false => write!(self, "{}", anstream::adapter::strip_str(text)),
        }
    }

    /// Writes to standard error, after all that has been written so far.
    pub fn complain(&mut self, text: &str) {
        self.stream.get_mut().spinner = None;
        // There is nowhere left to report a failure to.
        let _ = self.stream.flush();
        let _ = writeln!(anstream::stderr(), "{text}\n");
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.get_mut().spinner = None;
        self.stream.flush()
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            self.spinner = None;
        }
        self.stdout.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

/// Dropping it clears its line.
struct Spinner {
    /// `None` stops it.
    messages: Sender<Option<String>>,
    thread: Option<JoinHandle<()>>,
}

impl Spinner {
    fn start() -> Self {
        let (messages, inbox) = mpsc::channel();
        let spin = move || {
            let (started, mut doing, mut bar) = (Instant::now(), String::new(), None);
            loop {
                match inbox.recv_timeout(TICK) {
                    Ok(Some(message)) => doing = message,
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
                }
                if started.elapsed() > PATIENCE {
                    let bar = bar.get_or_insert_with(|| {
                        ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner())
                    });
                    bar.set_message(format!("{doing} ({} s)", started.elapsed().as_secs()));
                    bar.tick();
                }
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        };
        Self { messages, thread: thread::Builder::new().spawn(spin).ok() }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        let _ = self.messages.send(None);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
