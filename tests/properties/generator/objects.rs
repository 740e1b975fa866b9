//! Random objects and strings.

use super::{Generator, Type};

const FIELDS: [&str; 4] = ["p", "q", "r", "s"];
/// The last has what would be a comment or the end of a string, were it not text.
const STRINGS: [&str; 4] = [r#""up""#, r#""down""#, r#""""#, r#""(* \" //""#];

impl Generator {
    pub(super) fn string(&mut self) -> String {
        STRINGS[self.rng.usize(..STRINGS.len())].to_owned()
    }

    /// One or two fields. The first has the type `first`.
    pub(super) fn object_type(&mut self, first: Type) -> Type {
        let mut names = FIELDS;
        self.rng.shuffle(&mut names);
        let second = self.rng.bool().then(|| (names[1], self.kind(0)));
        Type::Object([(names[0], first)].into_iter().chain(second).collect())
    }

    /// It may have further fields, and has them in any order. A further field holds a function that
    /// nothing calls.
    pub(super) fn object(&mut self, fields: &[(&str, Type)], depth: u32) -> String {
        let mut names = FIELDS;
        self.rng.shuffle(&mut names);
        let field = |name| match fields.iter().find(|field| field.0 == name) {
            Some((_, kind)) => Some(format!("{name} = {}", self.expression(kind, depth))),
            None => (self.rng.u32(..3) == 0).then(|| format!("{name} = id")),
        };
        format!("{{ {} }}", names.into_iter().filter_map(field).collect::<Vec<_>>().join(", "))
    }

    pub(super) fn selection(&mut self, kind: &Type, depth: u32) -> String {
        let name_in = |object: &Type| match object {
            Type::Object(fields) => fields.iter().find(|x| x.1 == *kind).map(|field| field.0),
            _ => None,
        };
        let otherwise = self.object_type(kind.clone());
        let (object, found) = self.subject(|found| name_in(found).is_some(), otherwise, depth);
        format!("{object}.{}", name_in(&found).unwrap())
    }

    /// It may ask for fields that only some objects of this type have.
    pub(super) fn object_pattern(
        &mut self,
        fields: &[(&str, Type)],
        depth: u32,
        first: usize,
    ) -> String {
        let mut names = FIELDS;
        self.rng.shuffle(&mut names);
        let count = self.rng.usize(1..4);
        let part = |&name: &&str| match fields.iter().find(|field| field.0 == name) {
            Some((_, kind)) => {
                let depth = self.rng.u32(..depth);
                format!("{name} = {}", self.pattern(kind, depth, first))
            }
            None => format!("{name} = _"),
        };
        format!("{{ {} }}", names[..count].iter().map(part).collect::<Vec<_>>().join(", "))
    }
}
