//! Starting values for the forms of each level, which `cargo xtask catalogue` writes.

use std::sync::OnceLock;

use maass_form::{Character, Group, Parity};

macro_rules! files {
    ($($level:literal)*) => {
        [$(($level, include_str!(concat!("../../data/catalogue/level-", $level, ".csv")))),*]
    };
}

/// The file of a level that is not catalogued is empty.
static FILES: [(u32, &str); 65] = files!(
    1 2 3 5 6 7 10 11 13 14 15 17 19 21 22 23 26 29 30 31 33 34 35 37 38 39 41 42 43 46 47 51
    53 55 57 58 59 61 62 65 66 67 69 70 71 73 74 77 78 79 82 83 85 86 87 89 91 93 94 95 97 101
    102 103 105
);

/// One newform with trivial character.
pub(crate) struct Entry {
    /// To 11 decimals.
    pub r: f64,
    pub parity: Parity,
    pub signs: Group,
}

/// The catalogue of one level. The default one is empty, and reaches nowhere.
#[derive(Default)]
pub(crate) struct Catalogue {
    /// It is proven that no form is missing up to this `r`.
    pub proven: f64,
    /// The entries go on to this `r`, as a count of the forms needs, but some may be missing.
    pub searched: f64,
    entries: Vec<Entry>,
}

impl Catalogue {
    /// Reads a level when it is first asked for.
    pub fn of_level(level: u32) -> &'static Self {
        static READ: [OnceLock<Catalogue>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
        match FILES.iter().position(|&(own, _)| own == level) {
            Some(at) => {
                READ[at].get_or_init(|| Self::parse(level, FILES[at].1).unwrap_or_default())
            }
            None => Self::empty(),
        }
    }

    pub fn of(character: &Character) -> &'static Self {
        if character.is_trivial() { Self::of_level(character.modulus()) } else { Self::empty() }
    }

    fn empty() -> &'static Self {
        static EMPTY: Catalogue = Catalogue { proven: 0.0, searched: 0.0, entries: Vec::new() };
        &EMPTY
    }

    pub(super) fn parse(level: u32, text: &str) -> Option<Self> {
        let entry = |line: &str| {
            let (r, rest) = line.split_once(',')?;
            let (parity, signs) = match rest.split_once(',')? {
                ("0", signs) => (Parity::Even, signs),
                ("1", signs) => (Parity::Odd, signs),
                _ => return None,
            };
            let signs: Vec<_> =
                signs.bytes().map(|sign| if sign == b'-' { -1 } else { 1 }).collect();
            Some(Entry {
                r: r.parse().ok()?,
                parity,
                signs: Group::squarefree(level, &signs).ok()?,
            })
        };
        let mut lines = text.lines();
        let (proven, searched) =
            lines.next()?.strip_prefix("# proven ")?.split_once(" searched ")?;
        let entries = lines.skip(1).map(entry).collect::<Option<_>>()?;
        Some(Self { proven: proven.parse().ok()?, searched: searched.parse().ok()?, entries })
    }

    /// The entries with `from < r ≤ to`, ascending.
    pub fn between(&self, from: f64, to: f64) -> &[Entry] {
        let up_to = |end: f64| self.entries.partition_point(|entry| entry.r <= end);
        self.entries.get(up_to(from)..up_to(to)).unwrap_or_default()
    }

    /// The entries whose ranks are proven, the first form first.
    pub fn ranked(&self) -> &[Entry] {
        self.between(0.0, self.proven)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::LmfdbLevel;

    #[test]
    fn every_file_is_empty_or_sound_and_all_are_small() {
        assert!(FILES.iter().map(|file| file.0).eq(LmfdbLevel::all().map(|own| own.level)));
        assert!(FILES.iter().map(|file| file.1.len()).sum::<usize>() < 1 << 20);
        for &(level, text) in FILES.iter().filter(|file| !file.1.is_empty()) {
            let Catalogue { proven, searched, entries } = Catalogue::parse(level, text).unwrap();
            assert!(entries.is_sorted_by_key(|entry| entry.r), "level {level}");
            assert!(proven <= searched && entries.iter().all(|entry| entry.r <= searched));
        }
    }

    #[test]
    fn ranks_end_where_the_proof_does() {
        let text = "# proven 3 searched 4\nr,odd,signs\n2.5,1,+-\n3.5,0,--\n";
        let catalogue = Catalogue::parse(6, text).unwrap();
        assert_eq!((catalogue.ranked().len(), catalogue.between(0.0, 9.0).len()), (1, 2));
        assert_eq!(catalogue.ranked()[0].signs.signs(), [(2, 1), (3, -1)]);
        assert!(catalogue.between(4.0, 1.0).is_empty() && Catalogue::parse(5, text).is_none());
    }
}
