use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_slope::{Layer, Point, Polyline, PolylineError, Slope, SlopeError, Zone};

use super::conditions::{self, CrackSpec, DrawdownSpec, LoadSpec, SeismicSpec, WaterSpec};

use crate::study::{Problem, find_word, suggest};

/// x or y.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Coordinate(#[schemars(range(min = -1e9, max = 1e9))] pub f64);

/// Points [x, y] from one side to the other. A line may step vertically but not overhang.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Line(#[schemars(length(min = 2, max = 20_000))] Vec<[Coordinate; 2]>);

impl Line {
    pub fn points(&self) -> Vec<Point> {
        self.0.iter().map(|point| point.map(|coordinate| coordinate.0)).collect()
    }

    pub fn build(&self, path: &[&str]) -> Result<Polyline, Problem> {
        Polyline::new(&self.points()).map_err(|error| match error {
            PolylineError::DoublesBack(index) => {
                Problem::new(&[&index.to_string()], error).under(path)
            }
            PolylineError::NoWidth => Problem::new(path, error),
        })
    }
}

/// The cross-section. Its sides are on rollers and its base is fixed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SlopeSpec {
    /// The ground.
    pub surface: Line,
    /// The elevation of the rigid base.
    pub base: Coordinate,
    /// From the top down.
    #[schemars(length(min = 1, max = 100))]
    pub layers: Vec<LayerSpec>,
    /// Seams, lenses and cores, laid over the layers in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 1000))]
    pub zones: Vec<ZoneSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub water: Option<WaterSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawdown: Option<DrawdownSpec>,
    /// Surcharges.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 1000))]
    pub loads: Vec<LoadSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seismic: Option<SeismicSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension_crack: Option<CrackSpec>,
}

/// A layer fills from its top, cut off by the ground, to the next layer or the base.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LayerSpec {
    /// A key of `materials`.
    pub material: String,
    /// Goes on level where it stops short of a side. The first layer needs none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<Line>,
}

/// A polygon of one material, cut off by the ground.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ZoneSpec {
    /// A key of `materials`.
    pub material: String,
    /// The corners in order, either way round.
    #[schemars(length(min = 3, max = 5000))]
    pub polygon: Vec<[Coordinate; 2]>,
}

impl SlopeSpec {
    /// Spells each material's name as it is defined.
    pub fn resolve_names<'a>(
        &mut self,
        defined: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), Problem> {
        let layers = self
            .layers
            .iter_mut()
            .enumerate()
            .map(|(index, layer)| ("layers", index, &mut layer.material));
        let zones = self
            .zones
            .iter_mut()
            .enumerate()
            .map(|(index, zone)| ("zones", index, &mut zone.material));
        for (list, index, material) in layers.chain(zones) {
            *material =
                find_word(material, defined.clone()).map(String::from).ok_or_else(|| {
                    let cause = format!(
                        "no material is named \"{material}\"; {}",
                        suggest(material, defined.clone())
                    );
                    Problem::new(&[list, &index.to_string(), "material"], cause)
                })?;
        }
        Ok(())
    }

    /// In order of first use.
    pub fn material_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for name in self
            .layers
            .iter()
            .map(|layer| &layer.material)
            .chain(self.zones.iter().map(|zone| &zone.material))
        {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }

    pub fn build(&self) -> Result<Slope, Problem> {
        let names = self.material_names();
        let index_of = |name: &String| names.iter().take_while(|&other| other != name).count();
        let layer = |(index, layer): (usize, &LayerSpec)| {
            let top =
                layer.top.as_ref().map(|top| top.build(&["layers", &index.to_string(), "top"]));
            Ok(Layer { material: index_of(&layer.material), top: top.transpose()? })
        };
        let surface = self.surface.build(&["surface"])?;
        let layers = self.layers.iter().enumerate().map(layer).collect::<Result<_, _>>()?;
        let mut slope = Slope::new(surface, self.base.0, layers).map_err(|error| match error {
            SlopeError::LevelGround => Problem::new(&["surface"], error),
            SlopeError::BaseAboveGround { .. } => Problem::new(&["base"], error),
            SlopeError::NoLayers => Problem::new(&["layers"], error),
            SlopeError::Gap { .. } => Problem::new(&["layers", "0", "top"], error),
            SlopeError::EmptyLayer { layer } => {
                Problem::new(&["layers", &layer.to_string()], error)
            }
            SlopeError::MissingTop { layer } | SlopeError::Crossing { layer, .. } => {
                Problem::new(&["layers", &layer.to_string(), "top"], error)
            }
        })?;
        for (index, zone) in self.zones.iter().enumerate() {
            let corners: Vec<Point> =
                zone.polygon.iter().map(|point| point.map(|coordinate| coordinate.0)).collect();
            let section = [slope.sides(), [slope.base(), slope.surface().y_range()[1]]];
            let is_beyond = |axis: usize| {
                corners.iter().all(|corner| corner[axis] <= section[axis][0])
                    || corners.iter().all(|corner| corner[axis] >= section[axis][1])
            };
            if is_beyond(0) || is_beyond(1) {
                return Err(Problem::new(
                    &["zones", &index.to_string(), "polygon"],
                    "this zone is wholly outside the section",
                ));
            }
            let zone = Zone::new(index_of(&zone.material), &corners);
            slope.zones.push(
                zone.map_err(|error| {
                    Problem::new(&["zones", &index.to_string(), "polygon"], error)
                })?,
            );
        }
        slope.conditions = conditions::build(self, &slope)?;
        Ok(slope)
    }
}
