//! What a teacher chooses of how a sheet is graded.

/// How a sheet's grade comes from its indicator and its quality. They are in the order of WIMS's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "grade_formula", rename_all = "lowercase")]
pub enum Formula {
    Higher,
    Indicator,
    Light,
    Moderate,
    Product,
    Strict,
    Strictest,
}

impl Formula {
    pub const ALL: [Self; 7] =
        [Self::Higher, Self::Indicator, Self::Light, Self::Moderate, Self::Product, Self::Strict, Self::Strictest];

    pub fn apply(self, indicator: f64, quality: f64) -> f64 {
        match self {
            Self::Higher => indicator.max(quality),
            Self::Indicator => indicator,
            Self::Light => indicator * quality.powf(0.3),
            Self::Moderate => indicator * quality.sqrt(),
            Self::Product => indicator * quality,
            Self::Strict => indicator.powi(2) * quality,
            Self::Strictest => (indicator * quality).powi(2),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "grade_indicator", rename_all = "lowercase")]
pub enum Indicator {
    Cumulative,
    Best,
    Level,
}

impl Indicator {
    pub const ALL: [Self; 3] = [Self::Cumulative, Self::Best, Self::Level];
}
