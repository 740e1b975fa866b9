//! What the editor can take, and its names for files and places.

use std::collections::HashMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    ClientCapabilities, Location, MarkupKind, Position, PositionEncodingKind, Range, Uri,
};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::file::{Encoding, File, Place};
use crate::project::canonical;

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A file that is open in the editor.
pub struct Document {
    /// As the editor spells it, which may be through a link.
    pub uri: Uri,
    pub version: i32,
    /// The further names under which it is open.
    pub aliases: Vec<Uri>,
}

pub struct Client {
    pub encoding: Encoding,
    pub has_markdown: bool,
    pub has_nested_symbols: bool,
    pub has_versioned_edits: bool,
    /// By their canonical paths.
    pub documents: HashMap<PathBuf, Document>,
}

/// The path that `uri` names. A buffer that is no file gets one that is on no disk.
pub fn plain_path(uri: &Uri) -> PathBuf {
    let Some(path) =
        uri.scheme().filter(|scheme| scheme.eq_lowercase("file")).map(|_| uri.path().as_str())
    else {
        return Path::new("/").join(
            utf8_percent_encode(uri.as_str(), ESCAPED_IN_PATHS).to_string().replace('/', "%2F"),
        );
    };
    let path = percent_decode_str(path).decode_utf8_lossy();
    // On Windows a slash stands before the drive.
    PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path })
}

impl Client {
    pub fn new(capabilities: &ClientCapabilities) -> Self {
        let offered = capabilities
            .general
            .iter()
            .flat_map(|general| general.position_encodings.iter().flatten());
        let known = |kind: &PositionEncodingKind| {
            [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]
                .into_iter()
                .find(|&encoding| Self::name_of(encoding) == *kind)
        };
        let text = capabilities.text_document.clone().unwrap_or_default();
        let edits =
            capabilities.workspace.as_ref().and_then(|workspace| workspace.workspace_edit.as_ref());
        Self {
            encoding: offered.filter_map(known).next().unwrap_or(Encoding::Utf16),
            has_markdown: text
                .hover
                .and_then(|hover| hover.content_format)
                .is_some_and(|formats| formats.contains(&MarkupKind::Markdown)),
            has_nested_symbols: text
                .document_symbol
                .and_then(|symbols| symbols.hierarchical_document_symbol_support)
                .unwrap_or_default(),
            has_versioned_edits: edits.and_then(|edits| edits.document_changes).unwrap_or_default(),
            documents: HashMap::new(),
        }
    }

    pub fn name_of(encoding: Encoding) -> PositionEncodingKind {
        match encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    /// That of an open file stays what it was, even if a link on the way to it is gone.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        let open = self.documents.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| canonical(&plain_path(uri)), |(path, _)| path.clone())
    }

    pub fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map(|document| document.uri.clone()).unwrap_or_else(|| {
            let slashed =
                path.to_string_lossy().trim_start_matches(r"\\?\").replace(MAIN_SEPARATOR, "/");
            let uri = format!(
                "file:///{}",
                utf8_percent_encode(slashed.trim_start_matches('/'), ESCAPED_IN_PATHS)
            );
            uri.parse().expect("all that a URI cannot have is escaped")
        })
    }

    pub fn place(&self, file: &Arc<File>, Range { start, end }: Range) -> Place {
        let [start, end] = [start, end].map(|at| file.offset(at.line, at.character, self.encoding));
        Place { file: file.clone(), range: start.min(end)..start.max(end) }
    }

    pub fn range(&self, place: &Place) -> Range {
        let position = |offset| {
            let (line, column) = place.file.line_and_column(offset, self.encoding);
            Position::new(line, column)
        };
        Range::new(position(place.range.start), position(place.range.end))
    }

    pub fn location(&self, place: &Place) -> Location {
        Location::new(self.uri(&place.file.path), self.range(place))
    }
}
