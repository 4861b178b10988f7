//! What the page's script is told, as JSON: `admin-ui/assets/canvas-types.js` has the same types.
//! And the commands that add an aid, such as a read-out, which gives no answer.

use serde::Serialize;

use super::arguments::{Arguments, decoded};
use super::plane::Axis;
use super::style::Handling;
use super::tools::{Snap, Tool};
use super::{Content, Painter};
use crate::draw::scene::{OPAQUE, Pen, Point};
use crate::draw::source::Step;
use crate::draw::svg::Hex;

/// How many steps a traced function is tabulated in.
const TRACE_STEPS: u32 = 600;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Controls {
    pub(super) axes: [Axis; 2],
    /// The steps of the last grid.
    pub(super) grid: Option<[f64; 2]>,
    pub(super) snap_points: Vec<Point>,
    /// Whether the time for answering is past.
    pub(super) is_frozen: bool,
    pub(super) tools: Vec<Tool>,
    /// Whether the tools come from `multidraw`, which has a reply of its own.
    pub(super) is_multiple: bool,
    /// Whether the exercise has its own buttons for the tools.
    pub(super) has_own_buttons: bool,
    pub(super) clear_label: String,
    pub(super) takes_coordinates: bool,
    pub(super) reply_format: Option<i8>,
    pub(super) objects: Vec<Object>,
    pub(super) clocks: Vec<Clock>,
    pub(super) picks_clock: bool,
    pub(super) functions: Vec<Function>,
    pub(super) box_plot: Option<BoxPlot>,
    pub(super) readout: Option<Readout>,
    pub(super) units: [String; 2],
    /// The values of a function at even steps across the canvas.
    pub(super) trace: Vec<f32>,
    pub(super) zooms: bool,
}

impl Controls {
    /// Whether the script has anything to do.
    pub(super) fn is_needed(&self) -> bool {
        let counts = [self.tools.len(), self.objects.len(), self.clocks.len(), self.functions.len(), self.trace.len()];
        counts != [0; 5] || self.box_plot.is_some() || self.readout.is_some() || self.zooms
    }
}

#[derive(Serialize)]
pub(super) struct Ink {
    color: String,
    width: u8,
    opacity: f32,
    dashes: Option<[u32; 2]>,
}

impl From<Pen> for Ink {
    fn from(pen: Pen) -> Self {
        let (opacity, dashes) = (f32::from(pen.opacity) / f32::from(OPAQUE), [pen.dash(), pen.gap()]);
        Self { color: Hex(pen.color).to_string(), width: pen.width, opacity, dashes: pen.dashed.then_some(dashes) }
    }
}

#[derive(Serialize)]
pub(super) struct Object {
    pub(super) handling: Handling,
    pub(super) at: Point,
    pub(super) snap: Snap,
    pub(super) decimals: u8,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Clock {
    pub(super) center: Point,
    /// In seconds.
    pub(super) time: u32,
    pub(super) has_buttons: bool,
}

/// A field in which the learner types a function to plot.
#[derive(Serialize)]
pub(super) struct Function {
    label: String,
    pen: Ink,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BoxPlot {
    pub(super) is_vertical: bool,
    pub(super) breadth: f64,
    pub(super) middle: f64,
    pub(super) pen: Ink,
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Quantity {
    X,
    Y,
    Xy,
    Degree,
    Radian,
    Radius,
}

/// What is shown of the pointer's place.
#[derive(Serialize)]
pub(super) struct Readout {
    quantity: Quantity,
    decimals: u8,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Aid {
    /// The quantity is the first argument if it is not given here.
    Readout(Option<Quantity>),
    Unit(usize),
    Zoom,
    Tooltip,
    Trace,
    Input,
    Function,
    FunctionLabels,
    Coordinates,
    Status,
}

impl Aid {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "mouse" => Self::Readout(Some(Quantity::Xy)),
            "mousex" => Self::Readout(Some(Quantity::X)),
            "mousey" => Self::Readout(Some(Quantity::Y)),
            "mouse_degree" => Self::Readout(Some(Quantity::Degree)),
            "display" => Self::Readout(None),
            "xunit" => Self::Unit(0),
            "yunit" => Self::Unit(1),
            "zoom" | "setlimits" => Self::Zoom,
            "intooltip" => Self::Tooltip,
            "jsmath" | "trace_jscurve" => Self::Trace,
            "userinput" => Self::Input,
            "userinput_function" => Self::Function,
            "functionlabel" | "functionlabels" => Self::FunctionLabels,
            "userinput_xy" => Self::Coordinates,
            "status" | "nostatus" => Self::Status,
            _ => return None,
        })
    }

    pub(super) fn takes_text(self) -> bool {
        matches!(self, Self::Unit(_) | Self::Tooltip | Self::FunctionLabels)
    }
}

impl Painter<'_, '_> {
    pub(super) fn add_aid(&mut self, aid: Aid, arguments: &mut Arguments<'_>) -> Step {
        match aid {
            Aid::Readout(quantity) => {
                let quantity = quantity.unwrap_or(match arguments.item().unwrap_or("") {
                    "x" => Quantity::X,
                    "y" => Quantity::Y,
                    "degree" => Quantity::Degree,
                    "radian" => Quantity::Radian,
                    "radius" => Quantity::Radius,
                    _ => Quantity::Xy,
                });
                self.controls.readout = Some(Readout { quantity, decimals: self.style.decimals });
            }
            Aid::Unit(axis) => self.controls.units[axis] = arguments.text(),
            Aid::Zoom => self.controls.zooms = true,
            Aid::Tooltip => self.summary = Some(Content::Html(arguments.rest().to_owned())),
            Aid::Trace => {
                let shares = (0..=TRACE_STEPS).map(|step| f64::from(step) / f64::from(TRACE_STEPS));
                let xs = Vec::from_iter(shares.map(|share| self.plane.x.value(share)));
                self.controls.trace = self.values(arguments.rest(), &xs)?.into_iter().map(|y| y as f32).collect();
            }
            Aid::Function => self.add_function(self.style.pen()),
            Aid::Input if arguments.rest().starts_with("function") => self.add_function(self.style.pen()),
            Aid::Input | Aid::Coordinates => self.controls.takes_coordinates = true,
            Aid::FunctionLabels => self.toolbox.function_labels = arguments.fields().into_iter().map(decoded).collect(),
            Aid::Status => self.controls.is_frozen = false,
        }
        Ok(())
    }

    pub(super) fn add_function(&mut self, pen: Pen) {
        let letter = char::from(b'f' + (self.controls.functions.len() % 9) as u8);
        let label = self.toolbox.function_labels.pop_front().unwrap_or_else(|| format!("{letter}(x)="));
        self.controls.functions.push(Function { label, pen: pen.into() });
    }
}
