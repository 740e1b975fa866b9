//! Sets and words repeat a great deal, so each is written once and referred to by its index.

use std::collections::HashMap;
use std::hash::Hash;

use cfa_core::{AbstractValue, FlowToken, Values};

pub struct Numbered<T>(HashMap<T, usize>);

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T: Eq + Hash> Numbered<T> {
    pub fn of(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    pub fn into_items(self) -> Vec<T> {
        let mut items: Vec<_> = self.0.into_iter().collect();
        items.sort_unstable_by_key(|item| item.1);
        items.into_iter().map(|item| item.0).collect()
    }
}

/// The sets have more members than the page has room for.
pub struct TooLarge;

#[derive(Default)]
pub struct Sets {
    pub values: Numbered<AbstractValue>,
    pub sets: Numbered<Vec<u32>>,
    /// How many more members new sets may have.
    room: usize,
    /// The latest set of each size, which is far quicker to compare with than to spell out.
    latest: HashMap<usize, (Values, usize)>,
    latest_tokens: HashMap<usize, (Vec<FlowToken>, usize)>,
}

impl Sets {
    pub fn within(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    fn of(&mut self, members: Vec<u32>) -> Result<usize, TooLarge> {
        let (size, new) = (members.len(), self.sets.0.len());
        let index = self.sets.of(members);
        self.room = self.room.checked_sub(if index == new { size } else { 0 }).ok_or(TooLarge)?;
        Ok(index)
    }

    pub fn of_list(&mut self, values: &[AbstractValue]) -> Result<usize, TooLarge> {
        let members = values.iter().map(|value| self.values.of(value.clone()) as u32).collect();
        self.of(members)
    }

    pub fn of_values(&mut self, values: &Values) -> Result<usize, TooLarge> {
        if let Some(latest) = self.latest.get(&values.len()).filter(|latest| latest.0 == *values) {
            return Ok(latest.1);
        }
        let unspelled = values.clone();
        let index = self.of_list(values.iter().as_slice())?;
        self.latest.insert(values.len(), (unspelled, index));
        Ok(index)
    }

    pub fn of_tokens(&mut self, tokens: Vec<FlowToken>) -> Result<usize, TooLarge> {
        if let Some(latest) =
            self.latest_tokens.get(&tokens.len()).filter(|latest| latest.0 == tokens)
        {
            return Ok(latest.1);
        }
        let index = self.of(tokens.iter().map(|token| token.index() as u32).collect())?;
        self.latest_tokens.insert(tokens.len(), (tokens, index));
        Ok(index)
    }
}
