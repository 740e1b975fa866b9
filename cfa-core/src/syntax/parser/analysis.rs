//! The names of analyses: `0cfa`, `mcfa(1)+sign`.

use std::str::FromStr;

use super::{Parse, Parser};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::operators::{Arithmetic, BinaryOp};
use crate::engine::analysis::{Analysis, Policy};
use crate::engine::domain::Tracking;
use crate::syntax::token::Kind;

const POLICIES: &str = "write 0cfa, kcfa(k), uniform(k), mcfa(m), cpa, expand or expand(f, g)";
const DOMAINS: &str = "write +origin, +sign or +const";

impl FromStr for Analysis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(Parser::fragment(name, |parser| parser.analysis())?)
    }
}

impl Parser<'_> {
    pub(crate) fn analysis(&mut self) -> Parse<Analysis> {
        let mut analysis = Analysis::new(self.policy()?);
        if self.eat(Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Add))) {
            let named = |domain: &Tracking| domain.name() == self.word();
            let Some(tracking) = Tracking::built_in().into_iter().find(named) else {
                return self.unexpected("a data domain", DOMAINS);
            };
            self.advance();
            analysis.tracking = tracking;
        }
        Ok(analysis)
    }

    fn policy(&mut self) -> Parse<Policy> {
        let numbered = self.digits("", self.span()).filter(|_| self.peek() == Kind::NumberedCfa);
        let policy = match (numbered, self.word()) {
            (Some(0), _) => Policy::ZeroCfa,
            (Some(k), _) => Policy::Kcfa(k),
            (_, Some("reachable")) => Policy::Kcfa(0),
            (_, Some("cpa")) => Policy::Cpa,
            (_, Some("kcfa")) => return self.depth().map(Policy::Kcfa),
            (_, Some("uniform")) => return self.depth().map(Policy::Uniform),
            (_, Some("mcfa" | "poly")) => return self.depth().map(Policy::Mcfa),
            (_, Some("expand")) => return self.expanded_names().map(Policy::Expand),
            _ => return self.unexpected("an analysis", POLICIES),
        };
        self.advance();
        Ok(policy)
    }

    fn depth(&mut self) -> Parse<u32> {
        let name = self.advance();
        let help = format!("say how many call sites to keep, as in `{}(1)`", self.text(name));
        self.expect(Kind::Open, "`(`", &help)?;
        let depth = self.number(&help)?;
        self.expect(Kind::Close, "`)`", &help)?;
        Ok(depth)
    }

    fn expanded_names(&mut self) -> Parse<Option<Vec<Name>>> {
        const HELP: &str = "write `expand(f, g)`, or `expand` for every function";
        self.advance();
        if !self.eat(Kind::Open) {
            return Ok(None);
        }
        let mut names = vec![self.name(HELP)?];
        while self.eat(Kind::Comma) {
            names.push(self.name(HELP)?);
        }
        self.expect(Kind::Close, "`,` or `)`", HELP)?;
        Ok(Some(names))
    }
}
