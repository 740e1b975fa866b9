//! From tokens to S-expressions, with a stack of its own.

use std::ops::Range;

use cfa_core::{Diagnostic, Program};

use crate::datum::{Datum, Document, Kind};
use crate::lexer::{Bracket, Lexer, Token, unescaped};

const MAX_NESTING: usize = 10_000;
const MAX_TOKENS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Tail {
    None,
    Expected,
    Read { is_list: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum Opener {
    Bracket(Bracket, Tail),
    Prefix,
    Comment,
}

struct Frame {
    opener: Opener,
    range: Range<usize>,
    /// Where its items start.
    first: usize,
}

struct Reader<'a> {
    text: &'a str,
    document: Document,
    frames: Vec<Frame>,
    /// Those of the top level, and then of each frame.
    items: Vec<Datum>,
}

type Read<T = ()> = Result<T, Diagnostic>;

pub fn read(text: &str) -> Read<Document> {
    const SPLIT: &str = "split it into smaller programs";
    if text.len() > Program::MAX_BYTES {
        let message =
            format!("the input is larger than the limit of {} MiB", Program::MAX_BYTES >> 20);
        return Err(Diagnostic::limit(message, SPLIT));
    }
    let mut reader = Reader { text, document: Document::default(), frames: vec![], items: vec![] };
    let (mut lexer, mut count) = (Lexer::new(text), 0);
    while let Some((token, range)) = lexer.next()? {
        count += 1;
        if count > MAX_TOKENS {
            return Err(Diagnostic::limit(
                "the text has more than the limit of 10,000,000 tokens",
                SPLIT,
            ));
        }
        reader.take(token, range, lexer.folds_case)?;
    }
    match reader.frames.last() {
        Some(frame) => Err(reader.unfinished(frame)),
        None => {
            reader.document.forms = reader.items;
            Ok(reader.document)
        }
    }
}

fn datum(kind: Kind, range: Range<usize>) -> Datum {
    Datum { kind, start: range.start as u32, end: range.end as u32 }
}

impl Reader<'_> {
    fn mistake(&self, range: &Range<usize>, message: &str, help: &str) -> Diagnostic {
        Diagnostic::new(message, help).in_text(self.text, range.clone())
    }

    fn unfinished(&self, frame: &Frame) -> Diagnostic {
        let opener = &self.text[frame.range.clone()];
        match frame.opener {
            Opener::Bracket(bracket, _) => {
                let help = if bracket == Bracket::Square { "add its `]`" } else { "add its `)`" };
                self.mistake(&frame.range, &format!("this `{opener}` is never closed"), help)
            }
            _ => self.mistake(
                &frame.range,
                &format!("nothing follows this `{opener}`"),
                "add a datum, or remove it",
            ),
        }
    }

    fn take(&mut self, token: Token, range: Range<usize>, folds_case: bool) -> Read {
        let kind = match token {
            Token::Open(bracket) => return self.open(Opener::Bracket(bracket, Tail::None), range),
            Token::DatumComment => return self.open(Opener::Comment, range),
            Token::Prefix(keyword) => {
                self.open(Opener::Prefix, range.clone())?;
                self.items.push(datum(Kind::Symbol(self.document.intern(keyword)), range));
                return Ok(());
            }
            Token::Dot => return self.dot(range),
            Token::Close(is_square) => return self.close(is_square, range),
            Token::Symbol(name) if folds_case => {
                Kind::Symbol(self.document.intern(&name.to_lowercase()))
            }
            Token::Symbol(name) => Kind::Symbol(self.document.intern(name)),
            Token::Barred(name) => Kind::Symbol(self.document.intern(&unescaped(name))),
            Token::Boolean(value) => Kind::Boolean(value),
            Token::Atom => Kind::Atom,
            // A quotation with a vector in it is taken for any data.
            Token::Reference => Kind::Vector(self.document.store([].into_iter())),
        };
        self.add(Some(datum(kind, range)))
    }

    fn open(&mut self, opener: Opener, range: Range<usize>) -> Read {
        self.document.nesting = self.document.nesting.max(self.frames.len() + 1);
        if self.frames.len() >= MAX_NESTING {
            let message = "this is nested deeper than the limit of 10,000 levels";
            return Err(Diagnostic::limit(message, "name inner parts with `define`")
                .in_text(self.text, range));
        }
        self.frames.push(Frame { opener, range, first: self.items.len() });
        Ok(())
    }

    fn dot(&mut self, range: Range<usize>) -> Read {
        match self.frames.last_mut() {
            Some(Frame {
                opener: Opener::Bracket(Bracket::Round | Bracket::Square, tail @ Tail::None),
                first,
                ..
            }) if *first < self.items.len() => {
                *tail = Tail::Expected;
                Ok(())
            }
            _ => Err(self.misplaced_dot(&range)),
        }
    }

    fn misplaced_dot(&self, range: &Range<usize>) -> Diagnostic {
        self.mistake(
            range,
            "a dot must stand before the last item of a list",
            "write it as in `(a b . c)`",
        )
    }

    fn close(&mut self, is_square: bool, range: Range<usize>) -> Read {
        let closer = &self.text[range.clone()];
        let Some(frame) = self.frames.pop() else {
            return Err(self.mistake(
                &range,
                &format!("this `{closer}` closes nothing"),
                "remove it",
            ));
        };
        match frame.opener {
            Opener::Bracket(bracket, _) if is_square != (bracket == Bracket::Square) => {
                let message = format!("this `{closer}` closes a `{}`", &self.text[frame.range]);
                Err(self.mistake(
                    &range,
                    &message,
                    if is_square { "write `)`" } else { "write `]`" },
                ))
            }
            Opener::Bracket(_, Tail::Expected) => Err(self.misplaced_dot(&range)),
            Opener::Bracket(..) => {
                let whole = self.gather(&frame, range.end);
                self.add(whole)
            }
            _ => Err(self.unfinished(&frame)),
        }
    }

    /// Makes one datum of the items of `frame`, unless they go on the list around it, after its dot.
    fn gather(&mut self, frame: &Frame, end: usize) -> Option<Datum> {
        let is_list = !matches!(frame.opener, Opener::Bracket(_, Tail::Read { is_list: false }));
        let kind: fn(_) -> Kind = match (frame.opener, self.frames.last_mut()) {
            (Opener::Bracket(Bracket::Vector, _), _) => Kind::Vector,
            (Opener::Bracket(Bracket::Bytevector, _), _) => |_| Kind::Atom,
            (_, Some(Frame { opener: Opener::Bracket(_, tail @ Tail::Expected), .. })) => {
                *tail = Tail::Read { is_list };
                return None;
            }
            _ if is_list => Kind::List,
            _ => Kind::Dotted,
        };
        Some(datum(
            kind(self.document.store(self.items.drain(frame.first..))),
            frame.range.start..end,
        ))
    }

    /// Adds an item, which may complete the prefixes before it.
    fn add(&mut self, mut next: Option<Datum>) -> Read {
        while let Some(item) = next.take() {
            self.items.push(item);
            match self.frames.last_mut().map(|frame| &mut frame.opener) {
                Some(Opener::Bracket(_, tail @ Tail::Expected)) => {
                    *tail = Tail::Read { is_list: false }
                }
                Some(Opener::Bracket(_, Tail::Read { .. })) => {
                    return Err(self.misplaced_dot(&item.range()));
                }
                Some(Opener::Comment) => _ = (self.frames.pop(), self.items.pop()),
                Some(Opener::Prefix) => {
                    next =
                        self.frames.pop().and_then(|frame| self.gather(&frame, item.end as usize))
                }
                Some(Opener::Bracket(_, Tail::None)) | None => {}
            }
        }
        Ok(())
    }
}
