//! Reading messages, also after one that is malformed.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};

/// A longer line is no header.
const LONGEST_HEADER: u64 = 1 << 16;
const LENGTH: &str = "content-length:";

const NOT_IN_URIS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// What is wrong with a message, and the id that it seems to have.
pub struct Malformed {
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Malformed {
    fn unreadable(message: String) -> Self {
        Self { id: Value::Null, code: ErrorCode::ParseError, message }
    }

    /// `lsp_server` has no response without an id.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.message });
        let text = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        output.flush()
    }
}

/// The next message, or nothing at the end of the input. `Message::read` cannot go on after a wrong length,
/// and asks for all the memory that a header names.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // The rest of a body whose length was wrong runs straight into the next header.
        length = line
            .rsplit_once(LENGTH)
            .map_or(length, |(_, number)| number.trim().parse::<u64>().ok());
    }
    let Some(length) = length else {
        return Some(Err(Malformed::unreadable(
            "a message must have a header `Content-Length`".to_owned(),
        )));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    Some(parse(&body))
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let mut value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::unreadable(format!("this is no JSON: {error}")))?;
    escape_uris(&mut value);
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let message = match (value.get("method").is_some(), value.get("id").is_some()) {
        (true, true) => serde_json::from_value(value).map(Message::Request),
        (true, false) => serde_json::from_value(value).map(Message::Notification),
        (false, _) => serde_json::from_value(value).map(Message::Response),
    };
    message.map_err(|error| Malformed {
        id: id.unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        message: format!("this is no request: {error}"),
    })
}

/// Some editors leave brackets or accents in a URI as they are, which `lsp_types` refuses.
fn escape_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape_uris),
        Value::Object(members) => {
            for (key, member) in members {
                match member {
                    Value::String(uri) if key == "uri" || key == "rootUri" => {
                        *uri = utf8_percent_encode(uri, NOT_IN_URIS).to_string()
                    }
                    other => escape_uris(other),
                }
            }
        }
        _ => {}
    }
}
