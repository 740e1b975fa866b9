//! The procedures of chapter 3 of Nielson, Nielson and Hankin, *Principles of Program Analysis*.
//!
//! They are as plain as their definitions, and share no code with the solver, so they can check it.
//! Only [`accept`] asks the solver, for whether an acceptable guess is the least.
//!
//! ```
//! use cfa::Analysis;
//! use cfa::textbook::{self, Acceptability, Guess, Worklist};
//!
//! let program = cfa::fun! { (fn x => x) (fn y => y) };
//! assert_eq!(textbook::constraints(&program).count(), 8);
//!
//! let least = textbook::iterate(&program, &Analysis::zero_cfa())?;
//! assert_eq!(least, Worklist::new(&program)?.finish());
//! assert_eq!(least, Guess::from(&program.analyze(&Analysis::zero_cfa())?));
//! assert_eq!(textbook::accept(&least, &Analysis::zero_cfa())?, Acceptability::Least);
//!
//! let mut wrong = least.clone();
//! wrong.set(program.variable("x")?, []);
//! let verdict = textbook::accept(&wrong, &Analysis::zero_cfa())?;
//! assert!(matches!(verdict, Acceptability::Unacceptable { clause: "app", .. }));
//! # Ok::<(), cfa::Error>(())
//! ```

mod accept;
mod case_clause;
mod clauses;
mod escape_clause;
mod guess;
mod listing;
mod predicate_clause;
mod worklist;
mod written_out;

pub use accept::{Acceptability, accept, iterate};
pub use guess::Guess;
pub use listing::Listing;
pub use worklist::{Transfer, Worklist};
pub use written_out::{WrittenOut, constraints};
