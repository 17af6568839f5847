//! What each column of a cone's table holds, by its heading.

use slipfield_input::table::{Table, is_named, plain};
use slipfield_input::words::same_word;

/// A quantity that a column may hold.
#[derive(Clone, Copy, PartialEq)]
pub struct Role {
    /// The role's name, as `--column` spells it.
    pub key: &'static str,
    /// The usual headings, separated by spaces, with the preferred one first.
    headings: &'static str,
}

const fn role(key: &'static str, headings: &'static str) -> Role {
    Role { key, headings }
}

impl Role {
    pub const DEPTH: Self = role(
        "depth",
        "corrected_depth gecorrigeerde_diepte depth diepte tiefe profondeur profundidad test_depth z",
    );
    pub const LENGTH: Self = role("length", "penetration_length penetration length sondeerlengte");
    pub const LEVEL: Self = role("level", "level elevation elev reduced_level rl niveau");
    pub const TILT: Self = role("tilt", "tilt inclination incl helling");
    pub const QC: Self =
        role("qc", "qc q_c cone_resistance tip_resistance conusweerstand spitzendruck cone tip");
    pub const QT: Self = role("qt", "qt q_t corrected_cone_resistance corrected_tip_resistance");
    pub const U2: Self = role(
        "u2",
        "u2 u_2 pore_pressure_u2 pore_pressure_2 pore2 pore_2 pwp2 u pore_pressure pwp waterspanning",
    );
    pub const SLEEVE_FRICTION: Self = role(
        "fs",
        "fs f_s sleeve_friction local_friction plaatselijke_wrijving mantelreibung sleeve friction",
    );
    pub const FRICTION_RATIO: Self = role("rf", "rf r_f friction_ratio wrijvingsgetal");
    pub const NAME: Self = role(
        "name",
        "sounding cpt cpt_id cpt_no cpt_name borehole borehole_id hole hole_id bh loca_id location location_id point_id pointid test_id name id test",
    );
    pub const EASTING: Self = role("easting", "easting east x");
    pub const NORTHING: Self = role("northing", "northing north y");
    pub const GROUND: Self = role("ground", "ground ground_level ground_elevation gl maaiveld");
    pub const ALL: [Self; 13] = [
        Self::DEPTH,
        Self::LENGTH,
        Self::LEVEL,
        Self::TILT,
        Self::QC,
        Self::QT,
        Self::U2,
        Self::SLEEVE_FRICTION,
        Self::FRICTION_RATIO,
        Self::NAME,
        Self::EASTING,
        Self::NORTHING,
        Self::GROUND,
    ];

    pub fn named(key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| same_word(role.key, key))
    }
}

/// The usual headings, and those that the user has given a role.
#[derive(Clone, Copy)]
pub struct Roles<'a>(pub &'a [(String, String)]);

impl Roles<'_> {
    /// The headings that were given for a role, and then its usual ones that were given for no other.
    fn headings(self, role: Role) -> Vec<String> {
        let given = self.0.iter().filter(|(key, _)| Role::named(key) == Some(role));
        let is_free = |usual: &&str| self.0.iter().all(|(_, heading)| plain(heading) != *usual);
        let usual = role.headings.split(' ').filter(is_free).map(String::from);
        given.map(|(_, heading)| plain(heading)).chain(usual).collect()
    }

    /// A predicate for whether a cell heads a column of cone resistance.
    pub fn resistance_test(self) -> impl Fn(&str) -> bool {
        let names = [self.headings(Role::QC), self.headings(Role::QT)].concat();
        move |cell| names.iter().any(|name| is_named(cell, name))
    }

    /// The heading of the table's column in this role.
    pub fn find(self, table: &Table, role: Role) -> Option<&str> {
        let is_given = |heading: &&String| {
            self.0
                .iter()
                .any(|(key, given)| Role::named(key) == Some(role) && same_word(given, heading))
        };
        let exact = table.headings().iter().find(is_given).map(String::as_str);
        exact
            .or_else(|| table.find(&Vec::from_iter(self.headings(role).iter().map(String::as_str))))
    }
}
