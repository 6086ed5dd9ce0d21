//! Finds the known word that a misspelt one most likely stands for.

/// Longer words are not compared, since that takes quadratic time.
const LONGEST_WORD: usize = 100;

/// How many edits turn the written word into the known one, ignoring case, if they are few enough
/// for a typing mistake: one for every three letters, and three at most.
pub fn typo_distance(written: &str, known: &str) -> Option<usize> {
    let length = written.chars().count();
    let allowed = (length / 3).min(3);
    if length > LONGEST_WORD || known.chars().count().abs_diff(length) > allowed {
        return None;
    }
    let distance = strsim::osa_distance(&written.to_lowercase(), &known.to_lowercase());
    (distance <= allowed).then_some(distance)
}

/// The other word that is fewest edits away, and of those the first in code-point order.
pub fn nearest<'k>(written: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let others = known.into_iter().filter(|&word| word != written);
    let near = others.filter_map(|word| Some((typo_distance(written, word)?, word)));
    near.min().map(|(_, word)| word)
}
