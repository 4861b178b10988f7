//! The commands that change how later ones draw.

use std::rc::Rc;

use super::commands::Setting;
use super::space::{IDENTITY, Map};
use super::{Arguments, Fault, Painter, Step};
use crate::draw::geometry::rotation;
use crate::draw::picture::Picture;
use crate::draw::scene::{Pen, Point, Scene, WHITE};

const PARALLELOGRAM: [f64; 6] = [0.0, 0.0, 100.0, 0.0, 0.0, 100.0];
pub(super) const COPIES: usize = 19;

pub(super) struct Settings {
    pub(super) line_width: u8,
    pub(super) crosshair_size: f64,
    pub(super) t_range: Option<Point>,
    pub(super) plot_steps: u32,
    pub(super) plot_jump: f64,
    pub(super) level_step: u32,
    pub(super) brush: Option<Pen>,
    pub(super) style: Option<Pen>,
    pub(super) tile: Option<Rc<Picture>>,
    /// For `multicopy`: where the picture goes, and the matrix and vector of each copy.
    pub(super) parallelogram: [f64; 6],
    pub(super) copies: [([f64; 4], Point); COPIES],
    dashed: bool,
    filled: bool,
    keeps_modifiers: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            line_width: 1,
            crosshair_size: 4.0,
            t_range: None,
            plot_steps: 100,
            plot_jump: 200.0,
            level_step: 4,
            brush: None,
            style: None,
            tile: None,
            parallelogram: PARALLELOGRAM,
            copies: [(IDENTITY, (0.0, 0.0)); COPIES],
            dashed: false,
            filled: false,
            keeps_modifiers: false,
        }
    }
}

impl Settings {
    /// Whether `dashed` and `filled` apply. They last for one command, unless `noreset` holds them.
    pub(super) fn take_modifiers(&mut self) -> (bool, bool) {
        let modifiers = (self.dashed, self.filled);
        if !self.keeps_modifiers {
            (self.dashed, self.filled) = (false, false);
        }
        modifiers
    }

    pub(super) fn copy(&mut self, number: f64) -> Step<&mut ([f64; 4], Point)> {
        self.copies.get_mut((number as usize).wrapping_sub(1)).ok_or(Fault::Line("no such transformation"))
    }
}

impl Painter<'_, '_, '_> {
    pub(super) fn set(&mut self, setting: Setting, arguments: &Arguments<'_>) -> Step {
        let n = arguments.numbers.as_slice();
        let (space, settings) = (&mut self.space, &mut self.settings);
        let (width, height) = (f64::from(self.scene.width), f64::from(self.scene.height));
        let matrix = |from: usize| [n[from], n[from + 1], n[from + 2], n[from + 3]];
        match setting {
            Setting::XRange => (space.origin.0, space.scale.0) = (n[0], width / (n[1] - n[0])),
            Setting::YRange => (space.origin.1, space.scale.1) = (n[1], height / (n[0] - n[1])),
            Setting::Range => {
                space.origin = (n[0], n[3]);
                space.scale = ((width - 1.0) / (n[1] - n[0]), (height - 1.0) / (n[2] - n[3]));
            }
            Setting::Affine => (space.map, space.translation) = (Map::Linear(matrix(0)), (n[4], n[5])),
            Setting::Linear => space.map = Map::Linear(matrix(0)),
            Setting::Rotation => space.map = Map::Linear(rotation(n[0].to_radians())),
            Setting::Translation => space.translation = (n[0], n[1]),
            Setting::Moebius => {
                space.map = Map::Moebius { shift: (n[0], n[1]), angle: n[2].to_radians() };
                space.translation = (0.0, 0.0);
            }
            Setting::KillLinear => space.map = Map::Linear(IDENTITY),
            // In flydraw, ending the translation ends the linear map too.
            Setting::KillAffine | Setting::KillTranslation => {
                (space.map, space.translation) = (Map::Linear(IDENTITY), (0.0, 0.0));
            }
            Setting::LineWidth => settings.line_width = (n[0] as u8).max(1),
            Setting::CrosshairSize => settings.crosshair_size = n[0].trunc().clamp(1.0, 255.0),
            Setting::TRange => settings.t_range = Some((n[0], n[1])),
            Setting::PlotSteps if n[0] < 3.0 => return Err(Fault::Line("a plot needs three steps")),
            Setting::PlotSteps => settings.plot_steps = (n[0] as u32).min(2000),
            Setting::PlotJump => settings.plot_jump = n[0].max(3.0),
            Setting::LevelStep => settings.level_step = (n[0] as u32).clamp(1, 16),
            Setting::Dashed => settings.dashed = true,
            Setting::Filled => settings.filled = true,
            Setting::NoReset => settings.keeps_modifiers = true,
            Setting::Reset => (settings.dashed, settings.filled, settings.keeps_modifiers) = (false, false, false),
            Setting::KillBrush => settings.brush = None,
            Setting::KillStyle => settings.style = None,
            Setting::KillTile => settings.tile = None,
            Setting::Parallelogram => settings.parallelogram = n.try_into().unwrap_or(PARALLELOGRAM),
            Setting::SetMatrix => settings.copy(n[0])?.0 = matrix(1),
            Setting::SetVector => settings.copy(n[0])?.1 = (n[1], n[2]),
            Setting::SetTransform => *settings.copy(n[0])? = (matrix(1), (n[5], n[6])),
            Setting::ResetMatrix => settings.copy(n[0])?.0 = IDENTITY,
            Setting::ResetVector => settings.copy(n[0])?.1 = (0.0, 0.0),
            Setting::ResetTransform => *settings.copy(n[0])? = (IDENTITY, (0.0, 0.0)),
            Setting::Style => self.settings.style = Some(self.read_style(arguments.rest)?),
            Setting::AnimStep => self.assign("animstep", n[0]),
            Setting::Transparent => self.scene.transparent = Some(arguments.pen.color),
            Setting::New => self.scene = Scene::new(n[0].round() as u32, n[1].round() as u32),
        }
        Ok(())
    }

    /// A cycle of pixel colours becomes a line in its first ink, dashed if the colours vary.
    fn read_style(&mut self, mut list: &str) -> Step<Pen> {
        let colors: Vec<_> = std::iter::from_fn(|| self.take_color(&mut list).ok()).collect();
        let color = *colors.iter().find(|color| **color != WHITE).or(colors.first()).ok_or(Fault::Line("no colour"))?;
        Ok(Pen { dashed: colors.iter().any(|other| *other != color), ..Pen::new(color, 1) })
    }
}
