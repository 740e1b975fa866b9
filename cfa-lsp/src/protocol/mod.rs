//! The Language Server Protocol. This file has its life cycle, from `initialize` to `exit`.

mod answers;
mod client;
mod notifications;
mod requests;
mod server;
mod transport;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Request};
use lsp_types::notification::{Exit, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{ClientCapabilities, InitializeResult, ServerInfo, Uri};
use serde_json::{Value, json};

use self::client::{Client, plain_path};
use self::requests::parameters;
use self::server::{Server, respond};
use self::transport::Malformed;
use crate::project::Project;

/// How often an idle server looks whether files on disk have changed. Many editors do not watch them.
const POLL: Duration = Duration::from_millis(500);
/// How long a `shutdown` waits for diagnostics that nobody has asked for.
const GRACE: Duration = Duration::from_secs(1);

/// How a server has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The editor had asked it to shut down.
    Orderly,
    /// The editor has left without that.
    Sudden,
}

enum Event {
    Read(Result<Message, Malformed>),
    /// The input has ended, or has said `exit`.
    Closed,
    /// Nothing, if it was cancelled.
    Analysed(Option<Box<Project>>),
}

/// Serves one editor, until it says `exit` or its messages end.
///
/// # Errors
/// `output` cannot be written, or no thread can be started.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    mut output: impl Write,
) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let messages = sender.clone();
    thread::Builder::new().spawn(move || {
        let is_exit = |read: &Result<_, _>| matches!(read, Ok(Message::Notification(note)) if note.method == Exit::METHOD);
        let reads = std::iter::from_fn(|| transport::read(&mut input)).take_while(|read| !is_exit(read));
        _ = reads.map(Event::Read).chain([Event::Closed]).try_for_each(|event| messages.send(event).map_err(drop));
    })?;

    let uninitialised = (ErrorCode::ServerNotInitialized, "send `initialize` first");
    let Some(request) =
        refuse_until(Some(Initialize::METHOD), uninitialised, &events, &mut output)?
    else {
        return Ok(Ending::Sudden);
    };
    let mut server = initialise(request, output, sender)?;
    let shutdown = work(&mut server, &events)?;
    let later = wind_down(&mut server, &events)?;
    let Some(shutdown) = shutdown else { return Ok(Ending::Sudden) };
    respond(&mut server.output, shutdown.id, Ok(Value::Null))?;
    refuse_until(
        None,
        (ErrorCode::InvalidRequest, "the server has been shut down"),
        later.into_iter().chain(&events),
        &mut server.output,
    )?;
    Ok(Ending::Orderly)
}

/// Refuses each request until one has `method`, or the messages end.
fn refuse_until(
    method: Option<&str>,
    (code, why): (ErrorCode, &str),
    events: impl IntoIterator<Item = Event>,
    output: &mut impl Write,
) -> io::Result<Option<Request>> {
    for event in events {
        match event {
            Event::Read(Ok(Message::Request(request))) if method == Some(&request.method) => {
                return Ok(Some(request));
            }
            Event::Read(Ok(Message::Request(request))) => {
                respond(output, request.id, Err((code, why.to_owned())))?
            }
            Event::Read(Err(malformed)) => malformed.answer(output)?,
            Event::Closed => break,
            _ => {}
        }
    }
    Ok(None)
}

fn initialise<W: Write>(
    Request { id, params, .. }: Request,
    output: W,
    events: Sender<Event>,
) -> io::Result<Server<W>> {
    // An editor whose capabilities cannot be read is served as one that has none.
    let client = Client::new(
        &parameters::<ClientCapabilities>(params["capabilities"].clone()).unwrap_or_default(),
    );
    let roots = [&params["workspaceFolders"][0]["uri"], &params["rootUri"]];
    let root = roots
        .into_iter()
        .find_map(|uri| parameters::<Uri>(uri.clone()).ok())
        .map(|uri| plain_path(&uri));
    let info =
        ServerInfo { name: "cfa".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    let result =
        InitializeResult { capabilities: requests::capabilities(&client), server_info: Some(info) };
    let mut server = Server::new(output, client, root.unwrap_or_default(), events);
    respond(&mut server.output, id, Ok(json!(result)))?;
    server.configure(params["initializationOptions"].clone(), true)?;
    Ok(server)
}

/// Serves until the messages end, or one is `shutdown`, which it gives.
fn work<W: Write>(server: &mut Server<W>, events: &Receiver<Event>) -> io::Result<Option<Request>> {
    loop {
        // All that has arrived is read first, so that no analysis starts for text that has been changed again.
        let event = match events.try_recv() {
            Ok(event) => Ok(event),
            Err(_) => server.catch_up().map(|()| events.recv_timeout(POLL))?,
        };
        match event {
            Ok(Event::Read(Ok(Message::Request(request)))) => match &*request.method {
                Shutdown::METHOD => return Ok(Some(request)),
                Initialize::METHOD => respond(
                    &mut server.output,
                    request.id,
                    Err((
                        ErrorCode::InvalidRequest,
                        "the server is initialised already".to_owned(),
                    )),
                )?,
                _ => server.take_request(request)?,
            },
            Ok(Event::Read(Ok(Message::Notification(notification)))) => {
                server.take_note(notification)?
            }
            Ok(Event::Read(Err(malformed))) => malformed.answer(&mut server.output)?,
            Ok(Event::Analysed(project)) => server.finish(project.map(|project| *project))?,
            Ok(Event::Closed) => return Ok(None),
            Ok(Event::Read(Ok(Message::Response(_)))) | Err(_) => {}
        }
    }
}

/// Answers the requests that still wait, and gives the events that have come meanwhile.
fn wind_down<W: Write>(server: &mut Server<W>, events: &Receiver<Event>) -> io::Result<Vec<Event>> {
    let (deadline, mut later) = (Instant::now() + GRACE, Vec::new());
    while server.catch_up().map(|()| server.is_busy())?
        && (server.has_waiting_requests() || Instant::now() < deadline)
    {
        match events.recv_timeout(GRACE / 10) {
            Ok(Event::Analysed(project)) => server.finish(project.map(|project| *project))?,
            other => later.extend(other),
        }
    }
    server.restart();
    Ok(later)
}
