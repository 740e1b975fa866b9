//! From tokens to S-expressions, with a stack of its own.
//!
//! After a mistake it reads on as well as it can. Only the first is reported, since one misplaced
//! bracket or quotation mark makes all that follows look wrong.

mod atom;
mod datum;
mod lexer;
mod rope;
mod symbols;

use std::ops::Range;

use cfa_core::{Diagnostic, Program};
use rustc_hash::FxHashMap;

pub use self::atom::{character, is_same_atom, string_contents};
pub use self::datum::{Datum, Kind};
use self::lexer::{Bracket, Lexer, Token, unescaped};
pub use self::rope::{Run, Runs};
pub use self::symbols::{Symbol, Symbols, folded};
use crate::mistake::Mistake;
use crate::place::{FileId, Place};

const MAX_NESTING: usize = 10_000;
const MAX_TOKENS: usize = 10_000_000;
/// After so many mistakes the text is hardly Scheme, and the rest is left out.
const MAX_REPAIRS: usize = 100;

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
    Label,
}

struct Frame {
    opener: Opener,
    range: Range<usize>,
    /// Where its items start.
    first: usize,
}

/// A text to read.
#[derive(Clone, Copy)]
pub struct Input<'r> {
    pub file: FileId,
    pub text: &'r str,
    /// Whether it is read as if it started with `#!fold-case`.
    pub folds_case: bool,
}

struct Reader<'r, 'a> {
    input: Input<'r>,
    symbols: &'r mut Symbols<'a>,
    frames: Vec<Frame>,
    /// Those of the top level, and then of each frame.
    items: Vec<Datum<'a>>,
    /// The datum of each label, once it is complete.
    labels: FxHashMap<&'r str, Option<Datum<'a>>>,
    /// Tokens, and the items that references have copied.
    size: usize,
    warning: Option<Mistake>,
    first_mistake: Option<Mistake>,
    repairs: usize,
}

/// All that can be read of a text.
pub struct Reading<'a> {
    pub forms: Vec<Datum<'a>>,
    /// The first.
    pub mistake: Option<Mistake>,
    pub warning: Option<Mistake>,
}

pub fn read<'a>(input: Input, symbols: &mut Symbols<'a>) -> Reading<'a> {
    let (mut reader, mut mistake) = (Reader::of(input, symbols, usize::MAX), None);
    // Left open, one form would swallow all later ones. They show by their `(` at the margin.
    if let Some(open) = reader.frames.first().map(|frame| frame.range.end) {
        let innermost = reader.frames.last().map(|frame| reader.unfinished(frame));
        mistake = reader.first_mistake.take().or(innermost);
        reader = Reader::of(input, symbols, open);
        reader.close_all(input.text.len());
    }
    Reading {
        forms: reader.items,
        mistake: mistake.or(reader.first_mistake),
        warning: reader.warning,
    }
}

impl<'r, 'a> Reader<'r, 'a> {
    /// From the offset `margin_counts_from` on, a `(` in the first column starts a top-level form.
    fn of(input: Input<'r>, symbols: &'r mut Symbols<'a>, margin_counts_from: usize) -> Self {
        let (frames, items, labels, size, warning, first_mistake, repairs) = Default::default();
        let mut reader =
            Self { input, symbols, frames, items, labels, size, warning, first_mistake, repairs };
        if let Err(limit) = reader.take_all(margin_counts_from) {
            reader.note(*limit);
        }
        reader
    }

    fn take_all(&mut self, margin_counts_from: usize) -> Result<(), Box<Mistake>> {
        let too_large = |message: String| {
            Box::new(Diagnostic::limit(message, "split it into smaller programs").into())
        };
        if self.input.text.len() > Program::MAX_BYTES {
            let most = Program::MAX_BYTES >> 20;
            return Err(too_large(format!("the input is larger than the limit of {most} MiB")));
        }
        let (mut lexer, mut end) = (Lexer::new(self.input.text, self.input.folds_case), 0);
        while let Some((token, range)) = lexer.next().filter(|_| self.repairs < MAX_REPAIRS) {
            self.size += 1;
            if self.size > MAX_TOKENS {
                (self.frames, self.items) = Default::default();
                return Err(too_large(
                    "the text has more than the limit of 10,000,000 tokens".into(),
                ));
            }
            if range.start >= margin_counts_from
                && self.input.text.as_bytes()[range.start - 1..].starts_with(b"\n(")
            {
                self.close_all(end);
            }
            end = range.end;
            self.take(token, range, lexer.folds_case)?;
        }
        Ok(())
    }

    fn datum(&self, kind: Kind<'a>, range: Range<usize>) -> Datum<'a> {
        let (start, end) = (range.start as u32, range.end as u32);
        Datum { kind, place: Place { file: self.input.file, start, end, rule: None } }
    }

    fn note(&mut self, mistake: Mistake) {
        self.first_mistake.get_or_insert(mistake);
        self.repairs += 1;
    }

    fn unfinished(&self, frame: &Frame) -> Mistake {
        let opener = &self.input.text[frame.range.clone()];
        match frame.opener {
            Opener::Bracket(bracket, _) => {
                let help = if bracket == Bracket::Square { "add its `]`" } else { "add its `)`" };
                Mistake::new(frame.range.clone(), format!("this `{opener}` is never closed"), help)
            }
            _ => Mistake::new(
                frame.range.clone(),
                format!("nothing follows this `{opener}`"),
                "add a datum, or remove it",
            ),
        }
    }

    /// Only a limit ends the reading.
    fn take(
        &mut self,
        token: Token<'r>,
        range: Range<usize>,
        folds_case: bool,
    ) -> Result<(), Box<Mistake>> {
        let kind = match token {
            Token::Open(bracket) => return self.open(Opener::Bracket(bracket, Tail::None), range),
            Token::DatumComment => return self.open(Opener::Comment, range),
            Token::Reader => {
                return (0..2).try_for_each(|_| self.open(Opener::Comment, range.clone()));
            }
            Token::Racket => {
                let help = "keep to what Racket shares with Scheme; any other name is `?`, and is taken to be no macro";
                self.warning = Some(Mistake::at(
                    range,
                    Diagnostic::warning("Racket's own forms are unknown", help),
                ));
                return Ok(());
            }
            Token::Label(digits) => {
                self.labels.insert(digits, None);
                return self.open(Opener::Label, range);
            }
            Token::Prefix(keyword) => {
                self.open(Opener::Prefix, range.clone())?;
                let keyword = Kind::Symbol(self.symbols.intern(keyword));
                self.items.push(self.datum(keyword, range));
                return Ok(());
            }
            Token::Dot => {
                self.dot(range);
                return Ok(());
            }
            Token::Close(is_square) => {
                self.close(is_square, range);
                return Ok(());
            }
            Token::Unreadable(mistake) => {
                self.note(*mistake);
                Kind::Missing
            }
            Token::Symbol(name) if folds_case => Kind::Symbol(self.symbols.intern(&folded(name))),
            Token::Symbol(name) => Kind::Symbol(self.symbols.intern(name)),
            Token::Barred(name) => Kind::Symbol(self.symbols.intern(&unescaped(name))),
            Token::Boolean(value) => Kind::Boolean(value),
            Token::Atom => {
                Kind::Atom(self.symbols.arena.alloc_str(&self.input.text[range.clone()]))
            }
            Token::Reference(digits) => match self.labels.get(digits) {
                Some(labelled) => labelled.map_or(Kind::Cycle, |datum| datum.kind),
                None => {
                    let message = format!("no datum has the label `#{digits}=`");
                    self.note(Mistake::new(range.clone(), message, "label one before this place"));
                    Kind::Missing
                }
            },
        };
        self.add(Some(self.datum(kind, range)));
        Ok(())
    }

    fn open(&mut self, opener: Opener, range: Range<usize>) -> Result<(), Box<Mistake>> {
        if self.frames.len() >= MAX_NESTING {
            let message = "this is nested deeper than the limit of 10,000 levels";
            return Err(Mistake::at(
                range,
                Diagnostic::limit(message, "name inner parts with `define`"),
            )
            .into());
        }
        self.frames.push(Frame { opener, range, first: self.items.len() });
        Ok(())
    }

    fn dot(&mut self, range: Range<usize>) {
        match self.frames.last_mut() {
            Some(Frame {
                opener: Opener::Bracket(Bracket::Round | Bracket::Square, tail @ Tail::None),
                first,
                ..
            }) if *first < self.items.len() => {
                *tail = Tail::Expected;
            }
            _ => self.misplaced_dot(range),
        }
    }

    fn misplaced_dot(&mut self, range: Range<usize>) {
        let message = "a dot must stand before the last item of a list";
        self.note(Mistake::new(range, message, "write it as in `(a b . c)`"));
    }

    fn close(&mut self, is_square: bool, range: Range<usize>) {
        while let Some(
            frame @ Frame { opener: Opener::Prefix | Opener::Comment | Opener::Label, .. },
        ) = self.frames.last()
        {
            self.note(self.unfinished(frame));
            self.finish_frame(range.start);
        }
        let closer = &self.input.text[range.clone()];
        match self.frames.last() {
            None => {
                return self.note(Mistake::new(
                    range,
                    format!("this `{closer}` closes nothing"),
                    "remove it",
                ));
            }
            Some(Frame { opener: Opener::Bracket(bracket, _), range: opener, .. })
                if is_square != (*bracket == Bracket::Square) =>
            {
                let message =
                    format!("this `{closer}` closes a `{}`", &self.input.text[opener.clone()]);
                self.note(Mistake::new(
                    range.clone(),
                    message,
                    if is_square { "write `)`" } else { "write `]`" },
                ));
            }
            Some(Frame { opener: Opener::Bracket(_, Tail::Expected), .. }) => {
                self.misplaced_dot(range.clone())
            }
            Some(_) => {}
        }
        self.finish_frame(range.end);
    }

    fn close_all(&mut self, end: usize) {
        while !self.frames.is_empty() {
            self.finish_frame(end);
        }
    }

    /// Ends the innermost frame at `end`, whether or not it is complete.
    fn finish_frame(&mut self, end: usize) {
        let item = match self.frames.pop_if(|frame| matches!(frame.opener, Opener::Bracket(..))) {
            Some(frame) => self.gather(&frame, end),
            None => Some(self.datum(Kind::Missing, end..end)),
        };
        self.add(item);
    }

    /// Makes one datum of the items of `frame`, unless they go on the list around it, after its dot.
    fn gather(&mut self, frame: &Frame, end: usize) -> Option<Datum<'a>> {
        let is_list = !matches!(frame.opener, Opener::Bracket(_, Tail::Read { is_list: false }));
        let kind: fn(_) -> Kind<'a> = match (frame.opener, self.frames.last_mut()) {
            (Opener::Bracket(Bracket::Vector, _), _) => Kind::Vector,
            (Opener::Bracket(Bracket::Bytevector, _), _) => {
                self.items.truncate(frame.first);
                let text = self.symbols.arena.alloc_str(&self.input.text[frame.range.start..end]);
                return Some(self.datum(Kind::Atom(text), frame.range.start..end));
            }
            (_, Some(Frame { opener: Opener::Bracket(_, tail @ Tail::Expected), .. })) => {
                *tail = Tail::Read { is_list };
                return None;
            }
            _ if is_list => Kind::List,
            _ => Kind::Dotted,
        };
        let items = self.symbols.arena.alloc_slice_fill_iter(self.items.drain(frame.first..));
        Some(self.datum(kind(items), frame.range.start..end))
    }

    /// Adds an item, which may complete the prefixes before it.
    fn add(&mut self, mut next: Option<Datum<'a>>) {
        while let Some(item) = next.take() {
            self.items.push(item);
            match self.frames.last_mut().map(|frame| &mut frame.opener) {
                Some(Opener::Bracket(_, tail @ Tail::Expected)) => {
                    *tail = Tail::Read { is_list: item.list().is_some() };
                    // Only a label or a reference leaves a list after a dot in one piece.
                    if let Kind::List(items) | Kind::Dotted(items) = item.kind {
                        self.size += items.len();
                        self.items.splice(self.items.len() - 1.., items.iter().copied());
                    }
                }
                Some(Opener::Bracket(_, tail @ Tail::Read { .. })) => {
                    *tail = Tail::None;
                    self.misplaced_dot(item.place.range());
                }
                Some(Opener::Comment) => _ = (self.frames.pop(), self.items.pop()),
                Some(Opener::Label) => {
                    let label = self
                        .frames
                        .pop()
                        .map_or(0..0, |frame| frame.range.start + 1..frame.range.end - 1);
                    self.labels.insert(&self.input.text[label], Some(item));
                    next = self.items.pop();
                }
                Some(Opener::Prefix) => {
                    next = self
                        .frames
                        .pop()
                        .and_then(|frame| self.gather(&frame, item.place.end as usize))
                }
                Some(Opener::Bracket(_, Tail::None)) | None => {}
            }
        }
    }
}
