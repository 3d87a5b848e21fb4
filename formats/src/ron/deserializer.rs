//! RON to any type of a result. It recurses only as deep as the types do, which are flat.

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::cursor::Cursor;
use crate::source::diagnostic::{Fault, Outcome};

/// The offset of a fault that a type has raised, which does not know where it is.
pub(super) const NOWHERE: usize = usize::MAX;

impl de::Error for Fault {
    fn custom<T: std::fmt::Display>(cause: T) -> Fault {
        // Such a message may repeat a string of the file.
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        Fault::new(NOWHERE, cause.to_string().chars().take(300).map(printable).collect::<String>(), "")
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.cause())
    }
}

impl std::error::Error for Fault {}

/// The items of a list, tuple, map or struct, up to the closing bracket.
struct Items<'b, 'a> {
    cursor: &'b mut Cursor<'a>,
    close: u8,
}

impl<'a> Cursor<'a> {
    #[inline]
    fn within<T>(&mut self, &[open, close]: &[u8; 2], visit: impl FnOnce(Items<'_, 'a>) -> Outcome<T>) -> Outcome<T> {
        self.expect(open)?;
        let value = visit(Items { cursor: self, close })?;
        self.expect(close)?;
        Ok(value)
    }

    /// Reads one value in parentheses.
    fn wrapped<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.within(b"()", |items| {
            let value = read(items.cursor)?;
            items.cursor.separator(b')')?;
            Ok(value)
        })
    }
}

impl<'a> Deserializer<'a> for &mut Cursor<'a> {
    type Error = Fault;

    /// All that has no method of its own is an integer.
    #[inline]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        match self.short_integer()? {
            Some(word) => visitor.visit_i64(word),
            None if self.peek() == Some(b'"') => visitor.visit_str(&self.string()?),
            None => {
                let number = self.integer()?;
                match number.word() {
                    Some(word) => visitor.visit_i64(word),
                    None => visitor.visit_str(&number.to_string()),
                }
            }
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf
        unit unit_struct newtype_struct tuple_struct ignored_any
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let truth = self.word().parse().map_err(|_| self.unexpected("`true` or `false`"))?;
        self.name("")?;
        visitor.visit_bool(truth)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_str(&self.string()?)
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let at = self.at;
        visitor.visit_str(self.name("a name")?).map_err(|fault: Fault| fault.moved(|_| at))
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let (at, expected) = (self.at, "`None` or `Some`");
        match self.name(expected)? {
            "None" => visitor.visit_none(),
            "Some" => self.wrapped(|cursor| visitor.visit_some(cursor)),
            _ => Err(Fault::new(at, format!("expected {expected}"), "")),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        self.within(b"[]", |items| visitor.visit_seq(items))
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Outcome<V::Value> {
        self.within(b"()", |items| visitor.visit_seq(items))
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        self.within(b"{}", |items| visitor.visit_map(items))
    }

    fn deserialize_struct<V: Visitor<'a>>(self, name: &str, _: &[&str], visitor: V) -> Outcome<V::Value> {
        if self.word() == name {
            self.name("")?;
        }
        self.within(b"()", |items| visitor.visit_map(items))
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Outcome<V::Value> {
        visitor.visit_enum(self)
    }
}

impl<'a> de::SeqAccess<'a> for Items<'_, 'a> {
    type Error = Fault;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        if self.cursor.peek() == Some(self.close) {
            return Ok(None);
        }
        let item = seed.deserialize(&mut *self.cursor)?;
        self.cursor.separator(self.close)?;
        Ok(Some(item))
    }
}

impl<'a> de::MapAccess<'a> for Items<'_, 'a> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        (self.cursor.peek() != Some(self.close)).then(|| seed.deserialize(&mut *self.cursor)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Outcome<S::Value> {
        self.cursor.expect(b':')?;
        let value = seed.deserialize(&mut *self.cursor)?;
        self.cursor.separator(self.close)?;
        Ok(value)
    }
}

impl<'a> de::EnumAccess<'a> for &mut Cursor<'a> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Outcome<(S::Value, Self)> {
        Ok((seed.deserialize(&mut *self)?, self))
    }
}

impl<'a> de::VariantAccess<'a> for &mut Cursor<'a> {
    type Error = Fault;

    fn unit_variant(self) -> Outcome<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Outcome<S::Value> {
        self.wrapped(|cursor| seed.deserialize(cursor))
    }

    fn tuple_variant<V: Visitor<'a>>(self, length: usize, visitor: V) -> Outcome<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], visitor: V) -> Outcome<V::Value> {
        self.within(b"()", |items| visitor.visit_map(items))
    }
}
