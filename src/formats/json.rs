//! JSON in bounded memory: an outline that keeps no lists, and a walk over the entries of lists.

use std::borrow::Cow;
use std::fmt;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde_json::Value;

use super::error::Place;
use super::{FormatError, limits};

/// A value of which lists and objects leave only their size.
#[derive(Debug, PartialEq)]
pub(super) enum Shallow<'a> {
    Text(Cow<'a, str>),
    /// Kept whole, since it may be an id.
    Integer(i128),
    Float(f64),
    Null,
    Boolean(bool),
    /// A list that is a field of an entry.
    Items(Vec<Shallow<'a>>),
    List {
        entries: usize,
        values: usize,
    },
    Object {
        values: usize,
    },
}

/// The fields of an object, in the file's order.
pub(super) type Fields<'a> = Vec<(Cow<'a, str>, Shallow<'a>)>;

impl Shallow<'_> {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    /// A whole number from 0, also where it is written as `2.0`.
    pub fn whole(&self) -> Option<u32> {
        let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(number);
        self.number().filter(is_whole).map(|number| number as u32)
    }

    /// Text or a number, as an id.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) => Some(Cow::Borrowed(text)),
            Self::Integer(number) => Some(number.to_string().into()),
            Self::Float(number) => Some(number.to_string().into()),
            _ => None,
        }
    }

    fn values(&self) -> usize {
        match self {
            Self::List { values, .. } | Self::Object { values } => values + 1,
            _ => 1,
        }
    }
}

/// The top level of a file whose syntax and nesting are sound.
pub(super) struct Outline<'a>(pub Fields<'a>);

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Result<Self, FormatError> {
        let mut fields = Fields::new();
        let mut parser = serde_json::Deserializer::from_str(text);
        FieldsInto(&mut fields, ShallowVisitor::COUNTING)
            .deserialize(&mut parser)
            .and_then(|()| parser.end())
            .map_err(explain)?;
        Ok(Self(fields))
    }

    pub fn get(&self, key: &str) -> Option<&Shallow<'a>> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// All of the file, if it is small enough to hold.
    pub fn tree(&self, text: &str) -> Result<Value, FormatError> {
        limits::check(self.0.iter().map(|(_, value)| value.values()).sum(), limits::VALUES, "values")?;
        serde_json::from_str(text).map_err(explain)
    }
}

/// Calls `visit` with the place and the fields of each object in the top-level `lists`, in the file's order.
pub(super) fn for_each_entry<'a>(
    text: &'a str,
    lists: &[&'static str],
    visit: &mut dyn FnMut(&'static str, usize, &Fields<'a>),
) -> Result<(), FormatError> {
    serde_json::Deserializer::from_str(text).deserialize_map(Lists { lists, visit }).map_err(explain)
}

/// A value as text, in which `1` and `1.0` are the same id. A list, as Python's tuples become, stays JSON.
pub(super) fn text_of(value: &Value) -> Option<String> {
    match value {
        Value::Null | Value::Object(_) => None,
        Value::String(text) => Some(text.clone()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
        _ => Some(value.to_string()),
    }
}

/// Puts `null` for the `NaN` and `Infinity` that Python writes for missing numbers, and JSON does not allow.
pub(super) fn without_python_constants(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut result, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(character) = rest.chars().next() {
        let constant =
            ["NaN", "Infinity", "-Infinity"].iter().find_map(|constant| rest.strip_prefix(constant));
        if let Some(after) = constant.filter(|_| !in_string) {
            result.push_str("null");
            rest = after;
            continue;
        }
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        result.push(character);
        rest = &rest[character.len_utf8()..];
    }
    result.into()
}

fn explain(error: serde_json::Error) -> FormatError {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause = limits::clipped(cause);
    let message = if error.is_eof() {
        "the JSON ends too early; the file may be cut off".to_owned()
    } else if cause.starts_with("recursion limit") {
        limits::too_deep()
    } else {
        format!("bad JSON at column {}: {cause}", error.column())
    };
    FormatError::at(Place::Line(error.line()), message)
}

impl<'de> Deserialize<'de> for Shallow<'de> {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(ShallowVisitor::COUNTING)
    }
}

#[derive(Clone, Copy)]
struct ShallowVisitor {
    /// The longest list whose items are kept.
    most_items: usize,
}

impl ShallowVisitor {
    const COUNTING: Self = Self { most_items: 0 };
    const KEEPING: Self = Self { most_items: crate::network::limits::LINKS };
}

impl<'de> DeserializeSeed<'de> for ShallowVisitor {
    type Value = Shallow<'de>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_any(self)
    }
}

/// Declares the visitor's method for one kind of scalar.
macro_rules! scalar {
    ($method:ident($($value:ident: $kind:ty)?) => $result:expr) => {
        fn $method<E>(self $(, $value: $kind)?) -> Result<Self::Value, E> {
            Ok($result)
        }
    };
}

impl<'de> Visitor<'de> for ShallowVisitor {
    type Value = Shallow<'de>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value")
    }

    scalar!(visit_borrowed_str(text: &'de str) => Shallow::Text(text.into()));
    scalar!(visit_str(text: &str) => Shallow::Text(text.to_owned().into()));
    scalar!(visit_u64(number: u64) => Shallow::Integer(number.into()));
    scalar!(visit_i64(number: i64) => Shallow::Integer(number.into()));
    scalar!(visit_f64(number: f64) => Shallow::Float(number));
    scalar!(visit_bool(truth: bool) => Shallow::Boolean(truth));
    scalar!(visit_unit() => Shallow::Null);

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let (mut entries, mut values, mut items) = (0, 0, Vec::new());
        while let Some(value) = list.next_element::<Shallow>()? {
            entries += 1;
            values += value.values();
            items.extend((entries <= self.most_items).then_some(value));
        }
        let is_kept = self.most_items > 0 && entries <= self.most_items;
        Ok(if is_kept { Shallow::Items(items) } else { Shallow::List { entries, values } })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut values = 0;
        while let Some((IgnoredAny, value)) = object.next_entry::<_, Shallow>()? {
            values += value.values();
        }
        Ok(Shallow::Object { values })
    }
}

/// Reads an object into a list that is used again and again.
struct FieldsInto<'list, 'de>(&'list mut Fields<'de>, ShallowVisitor);

impl<'de> DeserializeSeed<'de> for FieldsInto<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for FieldsInto<'_, 'de> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object in braces")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        self.0.clear();
        while let Some((Shallow::Text(key), value)) =
            object.next_entry_seed(ShallowVisitor::COUNTING, self.1)?
        {
            if self.0.len() == limits::FIELDS {
                return Err(A::Error::custom(format_args!(
                    "the limit is {} fields in an object",
                    limits::FIELDS
                )));
            }
            self.0.push((key, value));
        }
        Ok(())
    }
}

/// Walks the top-level object; within one of its lists, `lists` holds just that list's name.
struct Lists<'walk, 'de> {
    lists: &'walk [&'static str],
    visit: &'walk mut dyn FnMut(&'static str, usize, &Fields<'de>),
}

impl<'de> DeserializeSeed<'de> for Lists<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Lists<'_, 'de> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list in square brackets")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some(Shallow::Text(key)) = object.next_key()? {
            match self.lists.iter().find(|list| **list == key) {
                Some(&list) => object.next_value_seed(Lists { lists: &[list], visit: &mut *self.visit })?,
                None => object.next_value().map(|IgnoredAny| ())?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (mut fields, mut index) = (Fields::new(), 0);
        while entries.next_element_seed(FieldsInto(&mut fields, ShallowVisitor::KEEPING))?.is_some() {
            (self.visit)(self.lists[0], index, &fields);
            index += 1;
        }
        Ok(())
    }
}
