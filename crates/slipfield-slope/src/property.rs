//! The properties of a soil that may be random.

/// A property of a soil that may be random.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// The cohesion c, or the undrained strength, before any rise with depth.
    Cohesion,
    /// The friction angle φ, in degrees.
    FrictionAngle,
    /// tan(φ), given in place of the angle.
    TanFriction,
    /// Total weight per unit volume.
    UnitWeight,
    /// The pore pressure ratio ru: the pore pressure over the weight of the soil above.
    Ru,
    /// The rise of cohesion per unit depth.
    CohesionGradient,
    /// The saturated permeability along the bedding.
    Permeability,
    /// The coefficient a of the power curve τ = a (σn + offset)^b.
    PowerScale,
    /// The exponent b of the power curve.
    PowerExponent,
    /// The offset that the power curve adds to the normal stress.
    PowerOffset,
    /// The uniaxial strength of intact rock.
    IntactStrength,
    /// The geological strength index.
    Gsi,
    /// Hoek and Brown's constant mi for intact rock.
    Mi,
    /// Hoek and Brown's disturbance factor D.
    Disturbance,
    /// SHANSEP's ratio of undrained strength to effective overburden in normally consolidated soil.
    StrengthRatio,
    /// The overconsolidation ratio.
    Ocr,
    /// The pre-overburden pressure: the preconsolidation pressure less the effective overburden.
    Pop,
    /// SHANSEP's exponent m of the overconsolidation ratio.
    OcrExponent,
    /// The least undrained strength that SHANSEP gives.
    MinimumStrength,
    /// The undrained strength in extension, over that in compression.
    AnisotropyRatio,
}

impl Property {
    /// Every property, in the order of the variants, so that `as usize` gives a property's index.
    pub const ALL: [Self; 20] = [
        Self::Cohesion,
        Self::FrictionAngle,
        Self::TanFriction,
        Self::UnitWeight,
        Self::Ru,
        Self::CohesionGradient,
        Self::Permeability,
        Self::PowerScale,
        Self::PowerExponent,
        Self::PowerOffset,
        Self::IntactStrength,
        Self::Gsi,
        Self::Mi,
        Self::Disturbance,
        Self::StrengthRatio,
        Self::Ocr,
        Self::Pop,
        Self::OcrExponent,
        Self::MinimumStrength,
        Self::AnisotropyRatio,
    ];

    /// The properties that a Mohr-Coulomb soil may have, which come first in [`Self::ALL`].
    pub const ORDINARY: &[Self] = Self::ALL.split_at(Self::PowerScale as usize).0;

    /// The properties that belong to the other envelopes.
    pub const OF_ENVELOPES: &[Self] = Self::ALL.split_at(Self::PowerScale as usize).1;

    /// The property's key in a study, which also names its dataset in a field file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Cohesion => "cohesion",
            Self::FrictionAngle => "friction_angle",
            Self::TanFriction => "tan_friction",
            Self::UnitWeight => "unit_weight",
            Self::Ru => "ru",
            Self::CohesionGradient => "cohesion_gradient",
            Self::Permeability => "permeability",
            Self::PowerScale => "power_a",
            Self::PowerExponent => "power_b",
            Self::PowerOffset => "power_offset",
            Self::IntactStrength => "intact_strength",
            Self::Gsi => "gsi",
            Self::Mi => "mi",
            Self::Disturbance => "disturbance",
            Self::StrengthRatio => "strength_ratio",
            Self::Ocr => "ocr",
            Self::Pop => "pop",
            Self::OcrExponent => "ocr_exponent",
            Self::MinimumStrength => "minimum_strength",
            Self::AnisotropyRatio => "anisotropy_ratio",
        }
    }

    /// Whether the property is a parameter of a strength envelope.
    pub fn is_of_strength(self) -> bool {
        !matches!(self, Self::UnitWeight | Self::Ru | Self::Permeability)
    }

    /// The least and the greatest value that soil can have.
    pub fn range(self) -> [f64; 2] {
        match self {
            Self::Cohesion => [0.0, 1e12],
            Self::CohesionGradient => [-1e12, 1e12],
            Self::Ru => [0.0, 1.0],
            Self::FrictionAngle => [0.0, 85.0],
            Self::TanFriction => [0.0, 11.0],
            Self::UnitWeight => [1e-9, 1e12],
            Self::Permeability => [1e-20, 1e12],
            Self::PowerScale => [1e-9, 1e12],
            Self::PowerExponent => [0.01, 1.0],
            Self::PowerOffset => [0.0, 1e12],
            Self::IntactStrength => [1e-9, 1e12],
            Self::Gsi => [0.0, 100.0],
            Self::Mi => [0.01, 100.0],
            Self::Disturbance => [0.0, 1.0],
            Self::StrengthRatio => [0.0, 10.0],
            Self::Ocr => [1.0, 1e3],
            Self::Pop => [0.0, 1e12],
            Self::OcrExponent => [0.0, 1.0],
            Self::MinimumStrength => [0.0, 1e12],
            Self::AnisotropyRatio => [0.05, 20.0],
        }
    }
}
