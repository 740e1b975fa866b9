//! The data of a page as the text of a `script` element, which `data.js` reads.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde::Serialize;

/// Data up to this size stay readable, and their page is drawn without waiting to inflate them.
const MOST_PLAIN_BYTES: usize = 500_000;
/// Higher levels take several times as long, and save little.
const COMPRESSION_LEVEL: u8 = 2;

/// Documents of JSON, one on each line, so that the page can parse each when it is first needed.
#[derive(Default)]
pub struct Lines(Vec<u8>);

impl Lines {
    pub fn push(&mut self, document: &impl Serialize) -> fmt::Result {
        serde_json::to_writer(&mut self.0, document).map_err(|_| fmt::Error)?;
        self.0.push(b'\n');
        Ok(())
    }

    /// The lines themselves, or if they are long, their zlib stream in Base64. Neither has a `<`, so
    /// nothing can close the element around them.
    pub fn into_text(self) -> String {
        if self.0.len() > MOST_PLAIN_BYTES {
            return STANDARD.encode(compress_to_vec_zlib(&self.0, COMPRESSION_LEVEL));
        }
        // In JSON, `<` occurs only within strings, where it can be escaped.
        crate::text::with_escaped_controls(String::from_utf8_lossy(&self.0).replace('<', "\\u003c"))
    }
}
