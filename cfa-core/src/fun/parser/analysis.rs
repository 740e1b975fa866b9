//! The names of analyses: `0cfa`, `mcfa(1)+sign`.

use std::str::FromStr;

use super::{Parse, Parser};
use crate::base::error::{Diagnostic, Error};
use crate::base::name::Name;
use crate::base::operators::{Arithmetic, BinaryOp};
use crate::base::text::join;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::policies::{FAMILIES, Factory};
use crate::fun::token::Kind;

const ADDITIONS: &str = "write +origin, +tags, +sign or +const, or +flow, +path or +open";

impl FromStr for Analysis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(Parser::fragment(name, |parser| parser.analysis())?)
    }
}

impl Parser<'_> {
    pub(crate) fn analysis(&mut self) -> Parse<Analysis> {
        let (start, word) = (self.span(), self.word().map(str::to_lowercase));
        let mut analysis = self.policy()?;
        analysis.alias = match word.as_deref() {
            Some("reachable") => word.map(Into::into),
            Some("poly") => Some(analysis.to_string().replace("mcfa", "poly").into()),
            _ => None,
        };
        while self.eat(Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Add))) {
            self.addition(&mut analysis)?;
        }
        match analysis.check_additions() {
            Ok(()) => Ok(analysis),
            Err(mistake) => self.fail(mistake.at(self.since(start))),
        }
    }

    /// What follows a `+`.
    fn addition(&mut self, analysis: &mut Analysis) -> Parse<()> {
        let word = self.word().map(str::to_lowercase);
        let domain =
            Tracking::built_in().into_iter().find(|domain| domain.name() == word.as_deref());
        let flag =
            analysis.additions.named().into_iter().find(|flag| Some(flag.0) == word.as_deref());
        let repeated = match (domain, flag) {
            (Some(domain), _) => {
                let repeated = analysis.written_domain().map(|_| "a domain".into());
                analysis.tracking = domain;
                repeated
            }
            (_, Some((name, is_on))) => {
                std::mem::replace(is_on, true).then(|| format!("`+{name}`"))
            }
            _ => return self.unexpected("a data domain or an addition", ADDITIONS),
        };
        if let Some(repeated) = repeated {
            let message = format!("the analysis has {repeated} already");
            return self.fail(Diagnostic::new(message, "keep one of them").at(self.span()));
        }
        self.advance();
        Ok(())
    }

    fn policy(&mut self) -> Parse<Analysis> {
        // `0-CFA` and `m-CFA` are `0cfa` and `mcfa`.
        let is_cfa = |kind| matches!(kind, Kind::Name(word) if self.out.tree.name(word).eq_ignore_ascii_case("cfa"));
        let has_hyphen = self.peek_ahead(1)
            == Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Subtract))
            && is_cfa(self.peek_ahead(2));
        let numbered =
            self.digits("", self.span()).filter(|_| has_hyphen || self.peek() == Kind::NumberedCfa);
        let word =
            self.word().map(|word| word.to_lowercase() + if has_hyphen { "cfa" } else { "" });
        let named = FAMILIES
            .iter()
            .flat_map(|family| family.names)
            .find(|name| Some(name.0) == word.as_deref());
        if has_hyphen && (numbered.is_some() || named.is_some()) {
            self.advance();
            self.advance();
        }
        let analysis = match (numbered, named.map(|name| name.1)) {
            (Some(0), _) => Analysis::zero_cfa(),
            (Some(k), _) => Analysis::kcfa(k),
            (_, Some(Factory::Nothing(make))) => make(),
            (_, Some(Factory::Depth(make))) => {
                return self.depth(&word.unwrap_or_default()).map(make);
            }
            (_, Some(Factory::Functions(make))) => return self.expanded_names().map(make),
            (None, None) => {
                let usages = join(FAMILIES.map(|family| family.usage), ", ");
                return self.unexpected("an analysis", &format!("write {usages}"));
            }
        };
        self.advance();
        Ok(analysis)
    }

    fn depth(&mut self, name: &str) -> Parse<u32> {
        self.advance();
        let help = format!("say how many call sites to keep, as in `{name}(1)`");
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
