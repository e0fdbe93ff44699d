//! A form as it is stored: enough for the solver to find it again.

use interval_core::{Unproven, require};
use maass_form::{Character, Cusps, Group, Parity};
use serde::ser::Error as _;
use serde::{Deserialize, Serialize, Serializer};

use super::form::{Fingerprint, Kind};
use crate::{Form, limits};

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredForm {
    level: u32,
    /// Empty where there is an `eigenspace`.
    atkin_lehner_signs: Vec<i8>,
    odd: bool,
    r: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    eigenspace: Option<Eigenspace>,
    /// The modulus and the index of a character. The other fields are then of the form that it twists.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    twist: Option<(u32, u32)>,
}

#[derive(Serialize, Deserialize)]
struct Eigenspace {
    character: u32,
    #[serde(flatten)]
    fingerprint: Fingerprint,
}

impl Serialize for Form {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let twist = self.twisted_by().map(|twist| (twist.conductor(), twist.index()));
        let form = self.untwisted();
        let (atkin_lehner_signs, eigenspace) = match &form.kind {
            Kind::Signs(group) => (group.signs().iter().map(|&(_, sign)| sign).collect(), None),
            Kind::Cusps(_, fingerprint) => (
                Vec::new(),
                Some(Eigenspace { character: form.character(), fingerprint: fingerprint.clone() }),
            ),
            _ => return Err(S::Error::custom("only its file describes this form")),
        };
        let (level, odd, r) = (form.level(), form.parity.is_odd(), form.r);
        StoredForm { level, atkin_lehner_signs, odd, r, eigenspace, twist }.serialize(serializer)
    }
}

impl TryFrom<StoredForm> for Form {
    type Error = Unproven;

    fn try_from(stored: StoredForm) -> Result<Self, Unproven> {
        let StoredForm { level, atkin_lehner_signs, odd, r, eigenspace, twist } = stored;
        require(r > 0.0 && r <= limits::R, "r is within the limits")?;
        require(level <= limits::LEVEL, "the level is within the limit")?;
        let kind = match eigenspace {
            None => Kind::Signs(Group::squarefree(level, &atkin_lehner_signs)?),
            Some(Eigenspace { character, fingerprint }) => {
                Kind::Cusps(Cusps::new(&Character::new(level, character)?)?, fingerprint)
            }
        };
        let form = Self { kind, parity: if odd { Parity::Odd } else { Parity::Even }, r };
        let (modulus, index) = twist.unwrap_or((1, 1));
        let twisted = form.twist_by(Character::new(modulus, index)?);
        twisted.map_err(|_| Unproven::Hypothesis("the twist is primitive, and fits the level"))
    }
}
