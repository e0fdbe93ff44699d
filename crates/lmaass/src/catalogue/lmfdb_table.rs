//! How far the LMFDB's table of proven Maass forms goes.
//!
//! The figures are those of the LMFDB (<https://www.lmfdb.org>, CC BY-SA 4.0), as of 2026.

use interval_core::Decimal;

/// Each level, its largest `r` in units of 0.0001, and its number of forms where we know it.
#[rustfmt::skip]
#[allow(clippy::inconsistent_digit_grouping, reason = "the underscore is the decimal point")]
const LEVELS: [(u32, i64, Option<u64>); 65] = [
    (1, 184_9239, Some(2202)), (2, 25_1193, None), (3, 24_9526, None),
    (5, 24_3767, None), (6, 25_8128, None), (7, 24_8119, None),
    (10, 26_2206, None), (11, 25_1115, None), (13, 24_1069, None),
    (14, 22_4246, None), (15, 21_8123, None), (17, 21_6894, None),
    (19, 20_5855, None), (21, 19_9897, None), (22, 19_4628, None),
    (23, 19_5899, None), (26, 19_0296, None), (29, 17_8751, Some(659)),
    (30, 18_4508, None), (31, 18_0663, Some(649)), (33, 18_3093, None),
    (34, 18_1504, None), (35, 18_2470, Some(638)), (37, 15_9750, None),
    (38, 17_8932, None), (39, 17_6166, None), (41, 15_9529, None),
    (42, 17_2648, None), (43, 14_7934, None), (46, 16_9195, None),
    (47, 13_9142, None), (51, 16_5449, Some(705)), (53, 14_1707, None),
    (55, 16_1894, Some(854)), (57, 16_2665, Some(763)), (58, 16_1047, None),
    (59, 12_8281, None), (61, 11_3236, None), (62, 15_9467, None),
    (65, 16_0760, Some(969)), (66, 15_7452, None), (67, 10_2802, None),
    (69, 15_8350, Some(877)), (70, 15_5741, None), (71, 9_6346, None),
    (73, 8_7967, None), (74, 15_5368, Some(704)), (77, 15_7849, Some(1156)),
    (78, 15_3004, None), (79, 6_9669, None), (82, 15_3011, Some(764)),
    (83, 7_3430, None), (85, 15_5549, Some(1200)), (86, 15_1230, Some(783)),
    (87, 15_2365, Some(1043)), (89, 6_1712, None), (91, 15_1940, Some(1317)),
    (93, 15_0326, Some(1090)), (94, 15_2433, Some(839)), (95, 15_1521, Some(1303)),
    (97, 5_8923, None), (101, 7_2205, None), (102, 14_6673, None),
    (103, 5_6533, None), (105, 14_7330, Some(831)),
];

/// One level of the LMFDB's table. Its forms have trivial character.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LmfdbLevel {
    /// The level, which is squarefree.
    pub level: u32,
    /// A bound for its largest `r`, too large by 0.0002 at most.
    pub r_max: Decimal,
    /// How many forms the LMFDB has at this level, if we know that.
    pub forms: Option<u64>,
}

impl LmfdbLevel {
    /// How many forms the LMFDB has at all levels together.
    pub const TOTAL_FORMS: u64 = 35_416;

    /// The squarefree levels up to 105, ascending.
    pub fn all() -> impl Iterator<Item = Self> {
        // The published `r` is cut or rounded, so the true one may be a unit larger.
        LEVELS.into_iter().map(|(level, largest, forms)| Self {
            level,
            r_max: Decimal::new(largest + 1, -4),
            forms,
        })
    }

    /// This level, if the LMFDB has it.
    pub fn of(level: u32) -> Option<Self> {
        Self::all().find(|own| own.level == level)
    }
}
