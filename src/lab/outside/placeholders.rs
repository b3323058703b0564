//! The placeholders in a command's words, such as `{seed}`.
//!
//! Only a name in braces is one, so JSON, most code and a shell's `${NAME}` pass unchanged. `{{NAME}}` gives `{NAME}`.

pub const INSTANCE: &str = "instance";
pub const SEED: &str = "seed";
pub const THREADS: &str = "threads";
pub const TIME_LIMIT: &str = "time_limit";
pub const MEMORY_LIMIT: &str = "memory_limit";
/// Those that every command may have. Any other is a parameter of its variant.
pub const BUILT_IN: [&str; 5] = [INSTANCE, SEED, THREADS, TIME_LIMIT, MEMORY_LIMIT];

enum Piece<'a> {
    Text(&'a str),
    Placeholder(&'a str),
}

/// The name of each placeholder in `words`.
pub fn names(words: &[String]) -> impl Iterator<Item = &str> {
    let pieces = words.iter().flat_map(|word| pieces(word));
    pieces.filter_map(|piece| if let Piece::Placeholder(name) = piece { Some(name) } else { None })
}

/// `word` with each placeholder's value in its place, unless one has none. Values are not searched for placeholders.
pub fn fill(word: &str, value: impl Fn(&str) -> Option<String>) -> Option<String> {
    let filled = |piece| match piece {
        Piece::Text(text) => Some(text.to_owned()),
        Piece::Placeholder(name) => value(name),
    };
    pieces(word).into_iter().map(filled).collect()
}

fn pieces(word: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (open, _) in word.match_indices('{') {
        let Some((name, after)) = word[open + 1..].split_once('}').filter(|(name, _)| is_name(name)) else {
            continue;
        };
        let (before, end) = (&word[done..open], word.len() - after.len());
        if let Some(before) = before.strip_suffix('{').filter(|_| after.starts_with('}')) {
            pieces.extend([Piece::Text(before), Piece::Text(&word[open..end])]);
            done = end + 1;
        } else if !before.ends_with('$') {
            pieces.extend([Piece::Text(before), Piece::Placeholder(name)]);
            done = end;
        }
    }
    pieces.push(Piece::Text(&word[done..]));
    pieces
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_in_single_braces_is_replaced() {
        let filled = |word| fill(word, |name| (name == SEED).then(|| "{7}".into()));
        assert_eq!(filled("--seed={seed},{seed}").unwrap(), "--seed={7},{7}");
        assert_eq!(filled(r#"{"a":{"b":{seed}}}"#).unwrap(), r#"{"a":{"b":{7}}}"#);
        assert_eq!(filled("{{seed}} ${HOME} {} {print $1} é{").unwrap(), "{seed} ${HOME} {} {print $1} é{");
        assert_eq!(filled("{sead}"), None);
    }
}
