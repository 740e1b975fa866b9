//! Random records, patterns and uses of cells.

use super::{Generator, Style, Type};

impl Generator {
    pub(super) fn record(&mut self, kind: &Type, depth: u32) -> String {
        let (below, roll) = (depth.saturating_sub(1), self.rng.usize(..4));
        let mut items = |kinds: &[Type]| {
            kinds.iter().map(|kind| self.expression(kind, below)).collect::<Vec<_>>()
        };
        match kind {
            Type::Tuple(fields) => format!("({})", items(fields).join(", ")),
            Type::Option(_) if roll == 0 => "None".to_owned(),
            Type::Option(inner) => format!("Some({})", self.expression(inner, below)),
            Type::List(inner) if roll == 3 && depth > 0 => {
                items(&[(**inner).clone(), kind.clone()]).join(" :: ")
            }
            Type::List(inner) => format!("[{}]", items(&vec![(**inner).clone(); roll]).join(", ")),
            Type::Cell(inner) => format!("ref {}", self.expression(inner, below)),
            _ => self.literal(kind, depth),
        }
    }

    /// Mostly a variable that is in scope, so that records get several readers.
    pub(super) fn subject(
        &mut self,
        fits: impl Fn(&Type) -> bool,
        otherwise: Type,
        depth: u32,
    ) -> (String, Type) {
        let fitting: Vec<_> = self.variables().into_iter().filter(|x| fits(&x.1)).collect();
        let known = self.rng.choice(fitting).filter(|_| self.rng.u32(..4) > 0);
        known.unwrap_or_else(|| (self.expression(&otherwise, depth), otherwise))
    }

    pub(super) fn case(&mut self, kind: &Type, depth: u32) -> String {
        let inner = Box::new(self.kind(1));
        let pair = Type::Tuple(vec![(*inner).clone(), kind.clone()]);
        let object = self.object_type((*inner).clone());
        let choices = [
            Type::Int,
            Type::Bool,
            Type::String,
            object,
            pair,
            Type::Option(inner.clone()),
            Type::List(inner),
        ];
        let is_data = |kind: &Type| {
            matches!(
                kind,
                Type::Tuple(_) | Type::Option(_) | Type::List(_) | Type::Object(_) | Type::String
            )
        };
        let otherwise = self.rng.choice(choices).unwrap();
        let (scrutinee, matched) = self.subject(is_data, otherwise, depth);

        // A wide case is solved in another way.
        let padding = if self.rng.u32(..8) == 0 { 16 } else { 0 };
        let mut arms: Vec<_> = ('A'..).take(padding).map(|name| format!("{name} => 0")).collect();
        let is_total = self.style != Style::Faulty || self.rng.bool();
        for left in (0..self.rng.u32(1..4)).rev() {
            let outer = self.scope.len();
            let pattern = self.pattern(&matched, if left == 0 && is_total { 0 } else { 2 }, outer);
            arms.push(format!("{pattern} => {}", self.expression(kind, depth)));
            self.scope.truncate(outer);
        }
        format!("case {scrutinee} of {}", arms.join(" | "))
    }

    /// The variables of this pattern start at `first` in the scope.
    pub(super) fn pattern(&mut self, kind: &Type, depth: u32, first: usize) -> String {
        let roll = self.rng.u32(..4);
        let mut part = |kind: &Type| {
            let depth = self.rng.u32(..depth);
            self.pattern(kind, depth, first)
        };
        match kind {
            Type::Int if depth > 0 => self.rng.i64(-1..3).to_string(),
            Type::Bool if depth > 0 => self.rng.bool().to_string(),
            Type::String if depth > 0 => self.string(),
            Type::Object(fields) if depth > 0 => self.object_pattern(fields, depth, first),
            Type::Tuple(fields) if depth > 0 => {
                format!("({})", fields.iter().map(part).collect::<Vec<_>>().join(", "))
            }
            Type::Option(_) if depth > 0 && roll == 0 => "None".to_owned(),
            Type::Option(inner) if depth > 0 => format!("Some({})", part(inner)),
            Type::List(_) if depth > 0 && roll == 0 => "[]".to_owned(),
            Type::List(inner) if depth > 0 && roll == 1 => format!("[{}]", part(inner)),
            Type::List(inner) if depth > 0 => format!("({} :: {})", part(inner), part(kind)),
            // Names come round again after seven.
            _ if roll == 0 || self.scope.len() - first >= 6 => "_".to_owned(),
            _ => self.bind(Some(kind.clone())),
        }
    }

    pub(super) fn effect(&mut self, kind: &Type, depth: u32) -> String {
        let holder = Type::Cell(kind.clone().into());
        if self.rng.bool() {
            return format!(
                "deref {}",
                self.subject(|found| *found == holder, holder.clone(), depth).0
            );
        }
        let (cell, found) = self.subject(|found| matches!(found, Type::Cell(_)), holder, depth);
        let Type::Cell(inner) = found else { unreachable!("only cells fit") };
        format!("{cell} := {}; {}", self.expression(&inner, depth), self.expression(kind, depth))
    }
}
