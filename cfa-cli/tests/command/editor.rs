//! A stand-in for an editor, which talks to `cfa lsp`.

use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

/// A server that says nothing for so long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    server: Child,
    messages: Receiver<Value>,
    /// All that the server has sent so far.
    pub seen: Vec<Value>,
    folder: PathBuf,
    requests: i32,
}

pub fn uri(path: &Path) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/.-_".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

impl Editor {
    pub fn new(cfa: &Path, folder: &Path) -> Self {
        let mut server = Command::new(cfa)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            loop {
                // `lsp_server` cannot read an error whose id is null, but it quotes that.
                let message = match Message::read(&mut output) {
                    Ok(Some(message)) => json!(message),
                    Ok(None) => break,
                    Err(error) => json!({ "unaddressed": error.to_string() }),
                };
                _ = sender.send(message);
            }
        });
        Self {
            server,
            messages,
            seen: Vec::new(),
            folder: folder.canonicalize().unwrap(),
            requests: 0,
        }
    }

    /// Gives the server's capabilities.
    pub fn initialise(&mut self, capabilities: Value, settings: Value) -> Value {
        let parameters = json!({ "rootUri": uri(&self.folder), "capabilities": capabilities, "initializationOptions": settings });
        let answer = self.ask("initialize", parameters);
        self.notify("initialized", json!({}));
        answer["result"]["capabilities"].clone()
    }

    pub fn uri(&self, name: &str) -> String {
        uri(&self.folder.join(name))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, text: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{text}", text.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Gives its id.
    pub fn request(&mut self, method: &str, params: Value) -> i32 {
        self.requests += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params })
                .to_string(),
        );
        self.requests
    }

    /// The next message that passes `test`.
    pub fn wait_for(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self
                .messages
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("nothing more after {:#?}", self.seen));
            self.seen.push(message.clone());
            if test(&message) {
                return message;
            }
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.wait_for(|message| message["id"] == id)
    }

    pub fn at(&self, name: &str, line: u32, character: u32) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.notify("textDocument/didOpen", json!({ "textDocument": { "uri": self.uri(name), "languageId": "", "version": 1, "text": text } }));
    }

    pub fn change(&mut self, name: &str, version: i32, change: Value) {
        self.notify("textDocument/didChange", json!({ "textDocument": { "uri": self.uri(name), "version": version }, "contentChanges": [change] }));
    }

    /// The next list of diagnostics for the file `name`.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let published = self.wait_for(|message| message["params"]["uri"] == uri);
        published["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn process(&mut self) -> &mut Child {
        &mut self.server
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
