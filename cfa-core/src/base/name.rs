//! Names as users write them.

use std::borrow::Cow;
use std::fmt;

use unicode_normalization::UnicodeNormalization;

/// A variable's name, `x`, or the name of one of its binders, `x#2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub text: String,
    pub ordinal: Option<u32>,
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let numbered = text.rsplit_once('#').and_then(|(name, n)| Some((name, n.parse().ok()?)));
        match numbered {
            Some((name, ordinal)) => Self { text: name.trim_end().into(), ordinal: Some(ordinal) },
            None => Self { text: text.into(), ordinal: None },
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.ordinal.map_or(Ok(()), |ordinal| write!(f, "#{ordinal}"))
    }
}

/// Word processors turn `'` into these.
pub(crate) const TYPESET_PRIMES: [char; 2] = ['′', '’'];

/// One spelling for all that look alike: composed, as rustc makes its names, and with plain primes.
#[inline]
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    let plain = |character| if TYPESET_PRIMES.contains(&character) { '\'' } else { character };
    if name.is_ascii() { name.into() } else { name.nfc().map(plain).collect() }
}
