//! Values, their conversions and the operators.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use crate::text::inert::plain;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Value {
    Integer(i32),
    /// Finite, and either normal or a positive zero.
    Float(f32),
    String(Arc<String>),
    Boolean(bool),
    Invalid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unary {
    Plus,
    Minus,
    Complement,
    Not,
    TypeOf,
    IsValid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of the sign and digits that `text` starts with, if it has digits.
pub(super) fn integer_length(text: &str) -> Option<usize> {
    let sign = usize::from(text.starts_with(['+', '-']));
    Some(sign + digits(&text[sign..])).filter(|&length| length > sign)
}

/// The length of the decimal number that `text` starts with. An exponent needs its digits.
pub(super) fn float_length(text: &str) -> Option<usize> {
    let sign = usize::from(text.starts_with(['+', '-']));
    let whole = digits(&text[sign..]);
    let fraction = text[sign + whole..].strip_prefix('.').map(digits);
    let length = sign + whole + fraction.map_or(0, |count| count + 1);
    let exponent = text[length..].strip_prefix(['e', 'E']).map_or(Some(0), |rest| Some(1 + integer_length(rest)?))?;
    (whole + fraction.unwrap_or(0) > 0).then_some(length + exponent)
}

impl Value {
    pub(super) fn float(value: f32) -> Option<Self> {
        value.is_finite().then_some(Self::Float(if value.is_normal() { value } else { 0.0 }))
    }

    pub(super) fn string(text: impl Into<String>) -> Self {
        Self::String(Arc::new(text.into()))
    }

    /// `value` must be whole.
    pub(super) fn whole(value: f64) -> Option<Self> {
        i32::try_from(value as i64).ok().map(Self::Integer)
    }

    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + if let Self::String(text) = self { text.len() } else { 0 }
    }

    pub(super) fn to_boolean(&self) -> Option<bool> {
        match self {
            Self::Integer(value) => Some(*value != 0),
            Self::Float(value) => Some(*value != 0.0),
            Self::String(text) => Some(!text.is_empty()),
            Self::Boolean(value) => Some(*value),
            Self::Invalid => None,
        }
    }

    /// An integer if possible, or else a float.
    pub(super) fn to_number(&self) -> Option<Self> {
        match self {
            Self::Integer(_) | Self::Float(_) => Some(self.clone()),
            Self::Boolean(value) => Some(Self::Integer(i32::from(*value))),
            Self::String(text) => match text.trim_matches(is_space) {
                text if float_length(text) == Some(text.len()) => {
                    text.parse().ok().map(Self::Integer).or_else(|| Self::float(text.parse().ok()?))
                }
                _ => None,
            },
            Self::Invalid => None,
        }
    }

    pub(super) fn to_integer(&self) -> Option<i32> {
        if let Self::Integer(value) = self.to_number()? { Some(value) } else { None }
    }

    /// The number exactly, whatever its type.
    pub(super) fn to_exact(&self) -> Option<f64> {
        match self.to_number()? {
            Self::Float(value) => Some(value.into()),
            integer => integer.to_integer().map(f64::from),
        }
    }

    pub(super) fn to_float(&self) -> Option<f32> {
        self.to_exact().map(|value| value as f32)
    }

    pub(super) fn to_truncated(&self) -> Option<i32> {
        Self::whole(self.to_exact()?.trunc())?.to_integer()
    }

    pub(super) fn to_text(&self) -> Option<Cow<'_, str>> {
        Some(match self {
            Self::Integer(value) => value.to_string().into(),
            // Rust's shortest form changes notation at 1e-4 and 1e16, as WMLScript's does.
            Self::Float(value) => format!("{value:?}").into(),
            Self::String(text) => Cow::from(text.as_str()),
            Self::Boolean(value) => value.to_string().into(),
            Self::Invalid => return None,
        })
    }

    /// The text of any value, invalid included.
    pub(super) fn shown(&self) -> Cow<'_, str> {
        self.to_text().unwrap_or("invalid".into())
    }

    pub(super) fn compare_numbers(&self, other: &Self) -> Option<Ordering> {
        match self.to_integer().zip(other.to_integer()) {
            Some((left, right)) => Some(left.cmp(&right)),
            None => self.to_float()?.partial_cmp(&other.to_float()?),
        }
    }
}

impl Unary {
    pub(super) fn apply(self, value: &Value) -> Option<Value> {
        match self {
            Self::Plus => value.to_number(),
            Self::Minus => Binary::Subtract.apply(&Value::Integer(0), value),
            Self::Complement => Some(Value::Integer(!value.to_integer()?)),
            Self::Not => Some(Value::Boolean(!value.to_boolean()?)),
            Self::IsValid => Some(Value::Boolean(*value != Value::Invalid)),
            Self::TypeOf => Some(Value::Integer(match value {
                Value::Integer(_) => 0,
                Value::Float(_) => 1,
                Value::String(_) => 2,
                Value::Boolean(_) => 3,
                Value::Invalid => 4,
            })),
        }
    }
}

impl Binary {
    /// `None` is the invalid value.
    pub(super) fn apply(self, left: &Value, right: &Value) -> Option<Value> {
        let has_text = matches!(left, Value::String(_)) || matches!(right, Value::String(_));
        let integers =
            |operate: fn(i32, i32) -> Option<i32>| operate(left.to_integer()?, right.to_integer()?).map(Value::Integer);
        let floats = |operate: fn(f32, f32) -> f32| Value::float(operate(left.to_float()?, right.to_float()?));
        let numbers = |whole, real| match (left.to_number()?, right.to_number()?) {
            (Value::Integer(_), Value::Integer(_)) => integers(whole),
            _ => floats(real),
        };
        let ordered = |test: fn(Ordering) -> bool| {
            let order = match has_text {
                true => plain(&left.to_text()?).cmp(&plain(&right.to_text()?)),
                false => left.compare_numbers(right)?,
            };
            Some(Value::Boolean(test(order)))
        };
        match self {
            Self::Add if has_text => Some(Value::string([left.to_text()?, right.to_text()?].concat())),
            Self::Add => numbers(i32::checked_add, |a, b| a + b),
            Self::Subtract => numbers(i32::checked_sub, |a, b| a - b),
            Self::Multiply => numbers(i32::checked_mul, |a, b| a * b),
            Self::Divide => floats(|a, b| a / b),
            Self::Quotient => integers(i32::checked_div),
            Self::Remainder => integers(|a, b| (b != 0).then(|| a.wrapping_rem(b))),
            Self::ShiftLeft => integers(|a, b| Some(a.wrapping_shl(b as u32))),
            Self::ShiftRight => integers(|a, b| Some(a.wrapping_shr(b as u32))),
            Self::ShiftRightUnsigned => integers(|a, b| Some((a as u32).wrapping_shr(b as u32) as i32)),
            Self::Less => ordered(Ordering::is_lt),
            Self::LessOrEqual => ordered(Ordering::is_le),
            Self::Greater => ordered(Ordering::is_gt),
            Self::GreaterOrEqual => ordered(Ordering::is_ge),
            Self::Equal => ordered(Ordering::is_eq),
            Self::NotEqual => ordered(Ordering::is_ne),
            Self::BitAnd => integers(|a, b| Some(a & b)),
            Self::BitXor => integers(|a, b| Some(a ^ b)),
            Self::BitOr => integers(|a, b| Some(a | b)),
            Self::And => Some(Value::Boolean(left.to_boolean()? && right.to_boolean()?)),
            Self::Or => Some(Value::Boolean(left.to_boolean()? || right.to_boolean()?)),
        }
    }

    /// Whether the right operand is skipped.
    pub(super) fn is_decided_by(self, left: &Value) -> bool {
        matches!((self, left.to_boolean()), (Self::And, None | Some(false)) | (Self::Or, None | Some(true)))
    }
}
