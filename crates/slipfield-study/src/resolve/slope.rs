//! The cross-section, with each fault traced to its key.

use slipfield_input::words::{find_word, suggest};
use slipfield_slope::{Layer, Point, Polyline, Slope, SlopeError, Units, Zone};

use super::conditions;
use super::magnitudes::Magnitudes;
use crate::Problem;
use crate::spec::{BaseSpec, LayerSpec, SlopeSpec};

impl SlopeSpec {
    /// Spells each material's name as it is defined.
    pub(super) fn spell_names<'a>(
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

    /// The name of each material, in order of first use.
    pub(crate) fn material_names(&self) -> Vec<String> {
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

    pub(super) fn resolve(
        &self,
        units: Units,
        magnitudes: &mut Magnitudes,
    ) -> Result<Slope, Problem> {
        let names = self.material_names();
        let index_of = |name: &String| names.iter().take_while(|&other| other != name).count();
        let layer = |(index, layer): (usize, &LayerSpec)| {
            let top =
                layer.top.as_ref().map(|top| top.resolve(&["layers", &index.to_string(), "top"]));
            Ok(Layer { material: index_of(&layer.material), top: top.transpose()? })
        };
        let surface = self.surface.resolve(&["surface"])?;
        let layers = self.layers.iter().enumerate().map(layer).collect::<Result<_, _>>()?;
        let base = match &self.base {
            BaseSpec::Level(level) => Polyline::level(level.0, [0.0, 1.0]),
            BaseSpec::Line(line) => line.resolve(&["base"])?,
        };
        let mut slope =
            Slope::on_base_line(surface, &base, layers).map_err(|error| match error {
                SlopeError::LevelGround => Problem::new(&["surface"], error),
                SlopeError::BaseAboveGround { .. } | SlopeError::BaseCrossesGround { .. } => {
                    Problem::new(&["base"], error)
                }
                SlopeError::NoLayers => Problem::new(&["layers"], error),
                SlopeError::Gap { .. } => Problem::new(&["layers", "0", "top"], error),
                SlopeError::EmptyLayer { layer } => {
                    Problem::new(&["layers", &layer.to_string()], error)
                }
                SlopeError::MissingTop { layer } | SlopeError::Crossing { layer, .. } => {
                    Problem::new(&["layers", &layer.to_string(), "top"], error)
                }
            })?;
        if slope.is_level()
            && self.loads.is_empty()
            && self.water.as_ref().is_none_or(|water| water.seepage.is_none())
        {
            return Err(Problem::new(&["surface"], SlopeError::LevelGround));
        }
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
            let mut own = Zone::new(index_of(&zone.material), &corners)
                .map_err(|error| Problem::new(&["zones", &index.to_string(), "polygon"], error))?;
            own.z = self.span(zone.z, slope.height(), ("zones", index))?;
            slope.zones.push(own);
        }
        slope.conditions = conditions::resolve(self, &slope, units, magnitudes)?;
        Ok(slope)
    }
}
