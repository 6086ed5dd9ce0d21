//! Prints the jump on a variant's tag.
//!
//! Tags are hashes, far too sparse for a table, so each match looks for a few bits that tell its own
//! tags apart. With the tags `0x5c`, `0x71` and `0x26` it switches on `tag & 3`, which is 0, 1 or 2.

use std::collections::BTreeMap;

use super::function::FunctionPrinter;
use crate::ir::Tag;

/// A table may have this many more bits in its index than its tags need.
const MOST_SPARE_BITS: u32 = 3;
const TAG_BITS: u32 = 39;
const MULTIPLIERS: u64 = 2000;

/// A small number made from a tag.
#[derive(Clone, Copy)]
enum Index {
    Field { shift: u32, width: u32 },
    Product { multiplier: u64, width: u32 },
    Whole,
}

impl Index {
    /// The cheapest on which tags of different arms differ.
    fn telling_apart(tags: &[(u64, usize)]) -> Index {
        let least = tags.len().next_power_of_two().ilog2();
        let widths = 1..=least + MOST_SPARE_BITS;
        let fields = widths.clone().flat_map(|width| {
            (0..TAG_BITS - width).map(move |shift| Index::Field { shift, width })
        });
        let products = (least..=*widths.end()).flat_map(|width| {
            let multiplier = |n: u64| n.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
            (1..MULTIPLIERS).map(move |n| Index::Product { multiplier: multiplier(n), width })
        });
        fields.chain(products).find(|index| index.arms(tags).is_some()).unwrap_or(Index::Whole)
    }

    fn of(self, tag: u64) -> u64 {
        match self {
            Index::Field { shift, width } => tag >> shift & ((1 << width) - 1),
            Index::Product { multiplier, width } => tag.wrapping_mul(multiplier) >> (64 - width),
            Index::Whole => tag,
        }
    }

    /// The arm for each index, unless some index would have two.
    fn arms(self, tags: &[(u64, usize)]) -> Option<BTreeMap<u64, usize>> {
        let mut arms = BTreeMap::new();
        tags.iter()
            .all(|&(tag, arm)| *arms.entry(self.of(tag)).or_insert(arm) == arm)
            .then_some(arms)
    }

    fn in_c(self, tag: &str) -> String {
        match self {
            Index::Field { shift, width } => format!("{tag} >> {shift} & {}", (1_u64 << width) - 1),
            Index::Product { multiplier, width } => {
                format!("(uint64_t){tag} * {multiplier:#x} >> {}", 64 - width)
            }
            Index::Whole => tag.to_owned(),
        }
    }
}

/// A statement that goes to the label of the arm that `tag`, one of these, belongs to.
fn jump(tag: &str, tags: &[(u64, usize)], label: &dyn Fn(usize) -> String) -> String {
    let usual = tags[tags.len() - 1].1;
    if tags.iter().all(|&(_, arm)| arm == usual) {
        return format!("goto {};", label(usual));
    }
    let index = Index::telling_apart(tags);
    let arms = index.arms(tags).expect("the whole tag tells any two apart");
    let case = |(value, arm): (u64, usize)| format!("case {value}: goto {}; ", label(arm));
    let cases: String = arms.into_iter().filter(|&(_, arm)| arm != usual).map(case).collect();
    format!("switch ({}) {{ {cases}default: goto {}; }}", index.in_c(tag), label(usual))
}

impl FunctionPrinter<'_, '_> {
    /// `arm` prints an arm, given what goes before its braces and its index.
    pub fn dispatch(
        &mut self,
        subject: &str,
        tags: &[(Tag, usize)],
        arms: usize,
        arm: &mut dyn FnMut(&mut Self, &str, usize),
    ) {
        let number = self.new_label();
        let label = |arm: usize| format!("arm{number}_{arm}");
        let [bare, blocks] = [false, true].map(|has_fields| {
            let alike = tags.iter().filter(|(tag, _)| tag.has_fields == has_fields);
            alike.map(|(tag, arm)| (tag.number, *arm)).collect::<Vec<_>>()
        });
        if !bare.is_empty() {
            let jump = jump(&format!("CP_UNTAG({subject})"), &bare, &label);
            let is_bare = format!("if (CP_IS_INT({subject})) ");
            self.line(&(if blocks.is_empty() { String::new() } else { is_bare } + &jump));
        }
        if !blocks.is_empty() {
            self.line(&jump(&format!("CP_TAG({subject})"), &blocks, &label));
        }
        (0..arms).for_each(|index| arm(self, &format!("if (0) {}:", label(index)), index));
    }
}

#[cfg(test)]
mod tests {
    use cpc_elab::fco::tag_number;
    use cpc_front::Name;

    use super::*;

    #[test]
    fn forty_tags_fit_a_small_table() {
        for count in 2..=40 {
            let tag = |arm: usize| (tag_number(Name::new(&format!("T{arm}")), 1), arm);
            let tags: Vec<(u64, usize)> = (0..count).map(tag).collect();
            let arms = Index::telling_apart(&tags).arms(&tags).unwrap();
            assert_eq!(arms.len(), count);
            assert!(arms.keys().all(|&index| index < 16 * count as u64));
        }
    }
}
